package cli

import (
	"fmt"
	"io"
	"strings"

	urfave "github.com/urfave/cli/v2"
)

// parse sets the flags from args, and returns the operands.
func (f *Flags) parse(args []string) (operands []string, err error) {
	flags, operands, err := f.normalize(args)
	if err != nil {
		return nil, err
	}
	var badValue error
	// Help, errors and exits are this package's to make, so urfave is kept from all three.
	urfave.HelpFlag = nil
	app := &urfave.App{
		HideHelp:       true,
		Writer:         io.Discard,
		Action:         func(*urfave.Context) error { return nil },
		OnUsageError:   func(*urfave.Context, error, bool) error { return badValue },
		ExitErrHandler: func(*urfave.Context, error) {},
	}
	for _, declared := range f.list {
		app.Flags = append(app.Flags, &urfave.GenericFlag{Name: declared.name, Value: flagValue{declared, &badValue}})
	}
	return operands, app.Run(append([]string{"dmkit"}, flags...))
}

// normalize parts args into flags, each as --name=value, and operands. urfave would take a flag
// after a file's name for an operand, and knows no value that is joined to its letter, as in -j4.
func (f *Flags) normalize(args []string) (flags, operands []string, err error) {
	for len(args) > 0 {
		if args[0] == "--" {
			return flags, append(operands, args[1:]...), nil
		}
		declared, value, words := f.next(args)
		switch {
		case !isFlag(args[0]):
			operands = append(operands, args[0])
		case declared == nil:
			return nil, nil, fmt.Errorf("unknown flag %s", args[0])
		case words > len(args):
			return nil, nil, fmt.Errorf("%s needs a value", args[0])
		default:
			flags = append(flags, "--"+declared.name+"="+value)
		}
		args = args[words:]
	}
	return flags, operands, nil
}

func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' }

// next returns the flag that args start with, or nil, with its value and the number of words that the two take.
func (f *Flags) next(args []string) (declared *flag, value string, words int) {
	arg := args[0]
	if !isFlag(arg) {
		return nil, "", 1
	}
	name, value, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
	declared = f.find(name)
	byLetter := f.find(arg[1:2])
	switch {
	case declared == nil && byLetter != nil && byLetter.takesValue():
		return byLetter, arg[2:], 1
	case declared == nil || hasValue:
		return declared, value, 1
	case !declared.takesValue():
		return declared, "true", 1
	case len(args) == 1:
		return declared, "", 2
	}
	return declared, args[1], 2
}

// A flagValue is a flag as urfave sets it. It keeps the error of a bad value, which urfave would reword.
type flagValue struct {
	flag *flag
	err  *error
}

func (v flagValue) Set(text string) error {
	if err := v.flag.set(text); err != nil {
		*v.err = fmt.Errorf("--%s %q: %w", v.flag.name, text, err)
	}
	return *v.err
}

func (flagValue) String() string { return "" }
