// Package cli is the behaviour that all dmkit commands share: flags, help, inputs,
// outputs that appear whole or not at all, messages and exit statuses.
package cli

import (
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"dmkit/internal/base/advice"
)

// Version is that of all the tools.
const Version = "0.1.0"

// A Tool is a command, or a family of subcommands.
type Tool struct {
	Name     string
	Summary  string // one line
	Operands string // as the usage line shows them; "" if there are none
	About    string
	Examples string
	// Setup declares the flags, and returns what to do once they are parsed. It is
	// also called just to list them, so it must do nothing else.
	Setup func(*Flags) Action
	Subs  []*Tool
	// CutOutput, if not nil, gives what a run that fails before it opens stdout leaves there, so that its
	// reader does not take that for an empty success.
	CutOutput func(args []string) string
}

// An Action does a tool's work.
type Action func(*Env) error

// Main runs t with the process's arguments and exits. Messages give their cures in the words of cures.
func Main(t *Tool, cures advice.Wording) {
	ballast := tuneHeap()
	env := &Env{tool: t.Name, cures: cures, noted: map[string]bool{}}
	signal.Ignore(syscall.SIGPIPE) // a closed pipe becomes an error, and so cleans up
	env.watchSignals()

	err := t.run(env, t.Name, os.Args[1:])
	if err == nil {
		err = env.commit()
	}
	if err != nil && !env.usesStdout && t.CutOutput != nil && !isTerminal(os.Stdout) {
		_, _ = os.Stdout.WriteString(t.CutOutput(os.Args[1:])) // the first error is the one to report
	}
	runtime.KeepAlive(ballast)
	os.Exit(env.conclude(err))
}

// run does what args ask of t. path is t as a user calls it, such as "dm-tree build".
func (t *Tool) run(env *Env, path string, args []string) error {
	sub, rest := t.findSub(args)
	if sub != nil {
		return sub.run(env, path+" "+sub.Name, rest)
	}

	flags, action := t.declare()
	operands, err := flags.parse(args)
	switch {
	case err != nil:
		return Usagef("%w; see %s --help", err, path)
	case *flags.help:
		return writeOut(t.help(path))
	case *flags.version:
		return writeOut(env.tool + " (dmkit) " + Version + "\n")
	case *flags.generate != "":
		return writeOut(t.generate(*flags.generate))
	case t.Subs != nil:
		return Usagef("name one of the commands %s; see %s --help", strings.Join(t.subNames(), ", "), path)
	case t.Operands == "" && len(operands) > 0:
		return Usagef("%q is unexpected, since no file is read; see %s --help", operands[0], path)
	}

	env.Args = operands
	if len(operands) == 0 && t.Operands != "" {
		env.Args = []string{"-"}
	}
	env.start(flags)
	env.warnOfRepeatedFlags()
	err = action(env)
	for _, remark := range env.closingRemarks {
		remark()
	}
	if err != nil {
		return err
	}
	env.warnOfIdleFlags()
	return nil
}

// findSub returns the subcommand that args name, or nil, and the other arguments. Unlike urfave's
// own dispatch, it admits a subcommand's flags before its name, as in "dm-tree --tree t.nwk resid".
func (t *Tool) findSub(args []string) (sub *Tool, rest []string) {
	names := t.subNames()
	for i := 0; names != nil && i < len(args); i += t.wordsOf(args[i:]) {
		at := slices.Index(names, args[i])
		if at >= 0 {
			return t.Subs[at], slices.Concat(args[:i], args[i+1:])
		}
	}
	return nil, nil
}

// wordsOf returns how many of args their first flag takes, by the flags of t or of any subcommand.
func (t *Tool) wordsOf(args []string) int {
	most := 1
	for _, c := range t.commands() {
		flags, _ := c.declare()
		declared, _, words := flags.next(args)
		if declared != nil && declared.name == "help" { // which asks about what comes before it
			return len(args)
		}
		most = max(most, words)
	}
	return most
}

func (t *Tool) subNames() []string {
	var names []string
	for _, sub := range t.Subs {
		names = append(names, sub.Name)
	}
	return names
}

// declare returns a new set of t's flags, and the action that reads them, which a family lacks.
func (t *Tool) declare() (*Flags, Action) {
	flags := &Flags{}
	var action Action
	if t.Setup != nil {
		action = t.Setup(flags)
	}
	flags.declareCommon()
	return flags, action
}

func writeOut(text string) error {
	_, err := stdout().Write([]byte(text))
	return err
}
