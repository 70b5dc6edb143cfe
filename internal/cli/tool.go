// Package cli is the behaviour that all dmkit commands share: flags, help, inputs,
// outputs that appear whole or not at all, messages and exit statuses.
package cli

import (
	"errors"
	"fmt"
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
	// Setup declares the flags, and returns what to do once they are parsed.
	Setup func(*Flags) Action
	Subs  []*Tool
}

// An Action does a tool's work.
type Action func(*Env) error

type usageError struct{ error }

func (u usageError) Unwrap() error { return u.error }

// Usage marks err, if not nil, as a fault in the command line, which exits with 2.
func Usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// Usagef is Usage of a formatted error.
func Usagef(format string, args ...any) error { return Usage(fmt.Errorf(format, args...)) }

// Main runs t with the process's arguments and exits. Messages give their cures in the words of cures.
func Main(t *Tool, cures advice.Wording) {
	ballast := tuneHeap()
	env := &Env{tool: t.Name, cures: cures, noted: map[string]bool{}}
	signal.Ignore(syscall.SIGPIPE) // a closed pipe becomes an error, and so cleans up
	go env.exitOnSignal()

	err := t.run(env, t.Name, os.Args[1:])
	if err == nil {
		err = env.commit()
	}
	runtime.KeepAlive(ballast)
	os.Exit(env.conclude(err))
}

func (t *Tool) run(env *Env, path string, args []string) error {
	for i, arg := range args {
		at := slices.IndexFunc(t.Subs, func(sub *Tool) bool { return sub.Name == arg })
		if at >= 0 && (i == 0 || !strings.HasPrefix(args[i-1], "-") || args[i-1] == "-q" || args[i-1] == "--quiet" || strings.HasPrefix(args[i-1], "-j")) {
			return t.Subs[at].run(env, path+" "+arg, slices.Delete(slices.Clone(args), i, i+1))
		}
	}
	flags, action := t.flags()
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
		var names []string
		for _, sub := range t.Subs {
			names = append(names, sub.Name)
		}
		return Usagef("name one of the commands %s; see %s --help", strings.Join(names, ", "), path)
	case t.Operands == "" && len(operands) > 0:
		return Usagef("%q is unexpected, since no file is read; see %s --help", operands[0], path)
	}
	if env.Args = operands; len(operands) == 0 && t.Operands != "" {
		env.Args = []string{"-"}
	}
	env.start(flags)
	return action(env)
}

func (t *Tool) flags() (*Flags, Action) {
	flags := &Flags{}
	var action Action
	if t.Setup != nil {
		action = t.Setup(flags)
	}
	flags.addCommon()
	return flags, action
}

func writeOut(text string) error {
	_, err := stdout().Write([]byte(text))
	return err
}

// conclude cleans up, reports err and returns the exit status.
func (e *Env) conclude(err error) int {
	abandoned := e.abandon()
	e.progress.stop()
	switch {
	case err == nil:
		return e.ExitStatus
	case errors.Is(err, syscall.EPIPE) && abandoned:
		return 128 + int(syscall.SIGPIPE) // quiet, but no success: a file was not written
	case errors.Is(err, syscall.EPIPE):
		return e.ExitStatus
	}
	fmt.Fprintf(os.Stderr, "%s: %s\n", e.tool, e.cures.Explain(err))
	if _, ok := errors.AsType[usageError](err); ok {
		return 2
	}
	return 1
}

// exitOnSignal removes unfinished outputs, then dies of the signal, as a shell expects.
func (e *Env) exitOnSignal() {
	signals := make(chan os.Signal, 1)
	for _, sig := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(sig) { // as under nohup
			signal.Notify(signals, sig)
		}
	}
	sig, _ := (<-signals).(syscall.Signal)
	e.files.Lock() // for good: nothing is created or committed from here on
	for _, out := range e.outputs {
		out.Abandon()
	}
	e.progress.stop()
	signal.Reset(sig)
	_ = syscall.Kill(os.Getpid(), sig)
}
