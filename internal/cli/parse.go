package cli

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	urfave "github.com/urfave/cli/v3"
)

// parse sets the flags from args, and returns the operands. urfave tells flags, values
// and operands apart; the rest of this file works around its traps.
func (f *Flags) parse(args []string) (operands []string, err error) {
	line := &commandLine{flags: f, typed: map[string]string{}}
	f.parser = urfave.Command{
		// Trap: its help would take a file named "help" or "h" for a subcommand.
		HideHelp: true,
		// Trap: without an action, it prints its help.
		Action: func(context.Context, *urfave.Command) error { return nil },
		// Trap: it prints a usage error itself, and exits on some errors.
		OnUsageError:   func(_ context.Context, _ *urfave.Command, err error, _ bool) error { return err },
		ExitErrHandler: func(context.Context, *urfave.Command, error) {},
	}
	for _, declared := range f.list {
		f.parser.Flags = append(f.parser.Flags, &urfave.GenericFlag{
			Name:    declared.name,
			Aliases: strings.Fields(declared.letter),
			Value:   flagValue{declared, line},
		})
	}

	words := []string{"dmkit"}
	for _, arg := range args {
		words = append(words, line.respell(arg))
	}
	if err := f.parser.Run(context.Background(), words); err != nil {
		return nil, line.reword(err)
	}
	if line.badValue != nil {
		return nil, line.badValue
	}
	for _, word := range f.parser.Args().Slice() {
		operands = append(operands, line.restore(word))
	}
	return operands, nil
}

// A commandLine carries arguments through urfave unharmed. Those that it would misread are
// respelled on the way in, and restored if they come out as a value or an operand.
type commandLine struct {
	flags    *Flags
	typed    map[string]string // the argument behind each respelled word
	badValue error             // the first
}

// mark is in every respelled word, and in no argument of a process.
const mark = "\x00"

// respell returns a word that urfave reads as arg is meant.
func (c *commandLine) respell(arg string) string {
	word := c.spelling(arg)
	if word != arg {
		c.typed[word] = arg
	}
	return word
}

func (c *commandLine) spelling(arg string) string {
	if arg == "-" || arg == "--" {
		return arg
	}
	if !strings.HasPrefix(arg, "-") {
		// Trap: it trims spaces before it looks for a dash, so " -h" would be a flag.
		return mark + arg
	}

	name, _, _ := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
	if c.flags.find(name) != nil {
		if strings.HasSuffix(arg, "=") {
			// Trap: it takes --quiet= for --quiet=true.
			return arg + mark
		}
		return arg
	}
	short := c.flags.find(arg[1:2])
	if short != nil && short.takesValue() {
		// Trap: it knows no value that is joined to its letter, as in -j4.
		return arg[:2] + "=" + mark + arg[2:]
	}
	// Trap: it names an unknown flag without its dashes and value, takes "-h " for -h, and
	// takes -3 and all that follows for operands. A flag of a serial number has none of these faults.
	return "--" + mark + strconv.Itoa(len(c.typed))
}

// restore returns a value or an operand as it was typed.
func (c *commandLine) restore(word string) string {
	if arg, ok := c.typed[word]; ok {
		return arg
	}
	return strings.ReplaceAll(word, mark, "") // the value of a respelled flag
}

// reword puts an error of urfave's in the tools' words. Trap: only their texts tell its errors apart.
func (c *commandLine) reword(err error) error {
	if name, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: -"); ok {
		return fmt.Errorf("unknown flag %s", c.restore("--"+name))
	}
	if arg, ok := strings.CutPrefix(err.Error(), "flag needs an argument: "); ok {
		return fmt.Errorf("%s needs a value", arg)
	}
	return err
}

// A flagValue is the [urfave.Value] of a flag.
type flagValue struct {
	flag *flag
	line *commandLine
}

// Set keeps a fault to itself. Trap: urfave would flatten it into a text of its own, and stop
// before an unknown flag further on, which is to be reported first.
func (v flagValue) Set(word string) error {
	text := v.line.restore(word)
	err := v.flag.set(text)
	if err != nil && v.line.badValue == nil {
		v.line.badValue = fmt.Errorf("--%s %q: %w", v.flag.name, text, err)
	}
	return nil
}

func (v flagValue) IsBoolFlag() bool { return !v.flag.takesValue() }
func (v flagValue) String() string   { return "" }

// Get hides the value. Trap: even with HideHelp, urfave prints its own help if a flag
// named "help" is true.
func (v flagValue) Get() any { return nil }
