package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	urfave "github.com/urfave/cli/v2"
)

// Flags is the set of a tool's flags. A flag is declared by a spec such as
// "model m FILE": its name, perhaps a letter, and the placeholder of its value.
type Flags struct {
	list []*flag

	help, version, quiet *bool
	generate             *string
	threads              *int64
}

type flag struct {
	name, letter, placeholder, usage string
	choices                          []string
	hidden                           bool

	set   func(string) error
	text  string
	given bool
	fault error
}

func (f *flag) String() string   { return f.text }
func (f *flag) IsBoolFlag() bool { return f.placeholder == "" }

func (f *flag) Set(text string) error {
	f.text, f.given = text, true
	if err := f.set(text); err != nil {
		f.fault = fmt.Errorf("--%s %q: %w", f.name, text, err)
	}
	return f.fault
}

// Var declares a flag whose value parse checks and converts.
func Var[T any](f *Flags, spec string, value T, usage string, parse func(string) (T, error)) *T {
	declared := &flag{usage: usage, set: func(text string) (err error) { value, err = parse(text); return err }}
	for i, word := range strings.Fields(spec) {
		switch {
		case i == 0:
			declared.name = word
		case len(word) == 1 && word == strings.ToLower(word):
			declared.letter = word
		default:
			declared.placeholder = word
		}
	}
	f.list = append(f.list, declared)
	return &value
}

// Bool declares a flag without a value.
func (f *Flags) Bool(spec, usage string) *bool { return Var(f, spec, false, usage, strconv.ParseBool) }

// String declares a flag of non-empty text.
func (f *Flags) String(spec, usage string) *string {
	return Var(f, spec, "", usage, func(text string) (string, error) {
		if text == "" {
			return "", errors.New("the value is empty")
		}
		return text, nil
	})
}

// Int declares a flag of a decimal whole number from least to most, which may be
// written like 1e6. A default below least is not shown.
func (f *Flags) Int(spec string, value, least, most int64, usage string) *int64 {
	if value >= least && value != 0 {
		usage += fmt.Sprintf(" (default %d)", value)
	}
	return Var(f, spec, value, usage, func(text string) (int64, error) {
		n, err := strconv.ParseInt(text, 10, 64)
		if v, floatErr := strconv.ParseFloat(text, 64); err != nil && floatErr == nil && v == math.Trunc(v) && math.Abs(v) <= 1<<53 {
			n, err = int64(v), nil
		}
		if err != nil || n < least || n > most {
			return 0, fmt.Errorf("want a whole number from %d to %d", least, most)
		}
		return n, nil
	})
}

// Float declares a flag of a number from least to most.
func (f *Flags) Float(spec string, value, least, most float64, usage string) *float64 {
	return Var(f, spec, value, fmt.Sprintf("%s (default %g)", usage, value), Between(least, most))
}

// Between returns a parser of numbers from least to most.
func Between(least, most float64) func(string) (float64, error) {
	return func(text string) (float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || !(v >= least && v <= most) {
			return 0, fmt.Errorf("want a number from %g to %g", least, most)
		}
		return v, nil
	}
}

// List returns a parser of values that are separated by commas.
func List[T int | float64](parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) (values []T, err error) {
		for item := range strings.SplitSeq(text, ",") {
			v, err := parse(strings.TrimSpace(item))
			if err != nil {
				return nil, err
			}
			values = append(values, v)
		}
		return values, nil
	}
}

// Choice declares a flag of one of the given words. The first is the default, and
// may be "" for none.
func Choice[T ~string](f *Flags, spec, usage string, choices ...T) *T {
	var words []string
	for _, choice := range choices {
		if choice != "" {
			words = append(words, string(choice))
		}
	}
	usage += ": " + strings.Join(words, ", ")
	if choices[0] != "" {
		usage += fmt.Sprintf(" (default %s)", choices[0])
	}
	value := Var(f, spec, choices[0], usage, func(text string) (T, error) {
		if !slices.Contains(words, text) {
			return "", fmt.Errorf("want one of %s", strings.Join(words, ", "))
		}
		return T(text), nil
	})
	f.list[len(f.list)-1].choices = words
	return value
}

func (f *Flags) addCommon() {
	f.threads = f.Int("threads j N", 0, 1, 1024, "number of threads; the output is the same for any (default all cores)")
	f.quiet = f.Bool("quiet q", "print nothing but errors on stderr")
	f.version = f.Bool("version", "print the version")
	f.help = f.Bool("help h", "print this help")
	f.generate = Choice(f, "generate WHAT", "print a manual page or shell completions", "", "man", "bash", "zsh", "fish")
	f.list[len(f.list)-1].hidden = true
}

func (f *Flags) find(name string) *flag {
	for _, declared := range f.list {
		if name != "" && (declared.name == name || declared.letter == name) {
			return declared
		}
	}
	return nil
}

// Given returns the first of the named flags that the command line has, or "".
func (f *Flags) Given(names ...string) string {
	for _, name := range names {
		if declared := f.find(name); declared != nil && declared.given {
			return "--" + name
		}
	}
	return ""
}

// Refuse is a usage error if any of the named flags is given. reason completes
// the sentence "--flag has no effect ...".
func (f *Flags) Refuse(reason string, names ...string) error {
	if given := f.Given(names...); given != "" {
		return Usagef("%s has no effect %s; drop it", given, reason)
	}
	return nil
}

// normalize separates flags, each as --name=value, from operands. The flag parser
// alone would stop at the first operand, and refuse -j4.
func (f *Flags) normalize(args []string) (flags, operands []string, err error) {
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			return flags, append(operands, args[i+1:]...), nil
		}
		if len(arg) < 2 || arg[0] != '-' {
			operands = append(operands, arg)
			continue
		}
		name, value, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
		declared := f.find(name)
		if short := f.find(arg[1:2]); declared == nil && short != nil && !short.IsBoolFlag() {
			declared, value, hasValue = short, arg[2:], true
		}
		switch {
		case declared == nil:
			return nil, nil, fmt.Errorf("unknown flag %s", arg)
		case hasValue:
		case declared.IsBoolFlag():
			value = "true"
		case i+1 == len(args):
			return nil, nil, fmt.Errorf("%s needs a value", arg)
		default:
			i++
			value = args[i]
		}
		flags = append(flags, "--"+declared.name+"="+value)
	}
	return flags, operands, nil
}

func (f *Flags) parse(args []string) (operands []string, err error) {
	flags, operands, err := f.normalize(args)
	if err != nil {
		return nil, err
	}
	// Help, errors and exits are this package's to make, so urfave is kept from all three.
	app := &urfave.App{
		HideHelp: true, HideVersion: true, Writer: io.Discard, ErrWriter: io.Discard,
		Action:         func(*urfave.Context) error { return nil },
		OnUsageError:   func(_ *urfave.Context, err error, _ bool) error { return err },
		ExitErrHandler: func(*urfave.Context, error) {},
	}
	urfave.HelpFlag = nil
	for _, declared := range f.list {
		app.Flags = append(app.Flags, &urfave.GenericFlag{Name: declared.name, Value: declared})
	}
	err = app.Run(append([]string{"dmkit"}, flags...))
	for _, declared := range f.list {
		if declared.fault != nil {
			return nil, declared.fault
		}
	}
	return operands, err
}
