package cli

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"dmkit/internal/base/fileio"
)

// A keptLog is an output that a signal puts in place, if salvage agrees.
type keptLog struct {
	out     *fileio.Output
	salvage func() bool
}

// KeepOnSignal has a signal put file, which came from Create, in its place. salvage is called
// first, from another goroutine: it ends the writing, and reports whether the file is worth
// keeping. A pipe is left as it is, since writing to it could wait for ever.
func (e *Env) KeepOnSignal(file io.Writer, salvage func() bool) {
	out, ok := file.(*fileio.Output)
	if !ok || !out.Replaces() {
		return
	}
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	e.logs = append(e.logs, keptLog{out: out, salvage: salvage})
}

func (l keptLog) keep() error {
	if !l.salvage() {
		return nil
	}
	if err := l.out.Seal(); err != nil {
		return err
	}
	return l.out.Commit()
}

// fatalSignals returns a channel that gets the first signal which should end the tool.
func fatalSignals() chan os.Signal {
	signals := make(chan os.Signal, 1)
	for _, sig := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(sig) { // nohup, for one, has SIGHUP ignored
			signal.Notify(signals, sig)
		}
	}
	return signals
}

// watchSignals makes a signal end the tool in good order.
func (e *Env) watchSignals() {
	go e.exitOnSignal(fatalSignals())
	e.signalled = fatalSignals()
}

// exitOnSignal keeps the logs, removes other unfinished outputs, and then dies of the signal,
// as a shell expects.
func (e *Env) exitOnSignal(signals <-chan os.Signal) {
	sig, _ := (<-signals).(syscall.Signal)

	e.filesMu.Lock() // never released, so that nothing is created or committed from here on
	for _, log := range e.logs {
		if err := log.keep(); err != nil {
			fmt.Fprintf(os.Stderr, "%s: %v\n", e.tool, err)
		}
	}
	for _, out := range e.outputs {
		out.Abandon()
	}
	e.progress.stop()
	signal.Reset(sig)
	_ = syscall.Kill(os.Getpid(), sig)
}

// yieldToSignal never returns if a signal has come. Ctrl-C ends the writer of the input too,
// and the error of a cut line must not get ahead of exitOnSignal.
func (e *Env) yieldToSignal() {
	signal.Stop(e.signalled) // which waits for signals that are on their way
	if len(e.signalled) > 0 {
		select {}
	}
}
