package cli

import (
	"errors"
	"fmt"
	"os"
	"syscall"
)

// The exit statuses of a run that fails.
const (
	statusFailure = 1
	statusUsage   = 2
	// statusClosedPipe is what a shell reports of a process that SIGPIPE ended.
	statusClosedPipe = 128 + int(syscall.SIGPIPE)
)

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

// conclude cleans up, reports err and returns the exit status.
func (e *Env) conclude(err error) int {
	e.yieldToSignal()
	e.abandon()
	e.progress.stop()
	switch {
	case err == nil:
		return e.ExitStatus
	case errors.Is(err, syscall.EPIPE) && e.hasSeveralOutputs():
		e.Notef("%v, so the other outputs are missing or cut short; let the reader take it all, or write a file", err)
		return statusClosedPipe
	case errors.Is(err, syscall.EPIPE) && e.Unfinished != "" && e.ExitStatus == 0:
		e.Notef("%v, so %s; let the reader take it all, or write a file", err, e.Unfinished)
		return statusClosedPipe
	case errors.Is(err, syscall.EPIPE):
		return e.ExitStatus // the reader has all that it wants, as head does
	}
	fmt.Fprintf(os.Stderr, "%s: %s\n", e.tool, e.cures.Explain(err))
	if _, ok := errors.AsType[usageError](err); ok {
		return statusUsage
	}
	return statusFailure
}
