package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"golang.org/x/term"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
)

// An Env is the surroundings of a running tool. Its methods are safe for concurrent
// use, but for OnSuccess, AtEnd and Source.
type Env struct {
	// Args are the operands. A tool that takes some and got none has "-".
	Args []string
	// ExitStatus is that of a run that succeeds.
	ExitStatus int
	// Unfinished, if not "", makes it a failure that the reader closes the pipe, and says what is lost by that.
	Unfinished string

	tool           string
	flags          *Flags
	cures          advice.Wording
	quiet          bool
	progress       progress
	files          map[string]*fileio.Source // that can be read again, by path
	pipes          []*fileio.Source
	closingRemarks []func()
	finishers      []func() error
	signalled      chan os.Signal // holds a signal once one has come

	notesMu sync.Mutex
	noted   map[string]bool

	filesMu    sync.Mutex // guards the rest
	usesStdout bool
	inputs     []os.FileInfo
	targets    []target
	replacing  string // the path of an output that may be an input too
	reserved   []target
	outdated   []string // to remove after the commit
	outputs    []*fileio.Output
	logs       []keptLog
}

// start puts the common flags into effect.
func (e *Env) start(flags *Flags) {
	if *flags.threads > 0 {
		runtime.GOMAXPROCS(int(*flags.threads))
	}
	e.flags = flags
	e.files = map[string]*fileio.Source{}
	e.protectInputs()
	e.quiet = *flags.quiet
	if !e.quiet && isTerminal(os.Stderr) {
		go e.progress.show(e.tool)
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Note tells the user something on stderr, once, unless -q is given.
func (e *Env) Note(text string) {
	e.notesMu.Lock()
	defer e.notesMu.Unlock()
	if e.quiet || e.noted[text] {
		return
	}
	e.noted[text] = true
	e.progress.print(e.tool + ": " + text + "\n")
}

// Notef is Note of a formatted text.
func (e *Env) Notef(format string, args ...any) { e.Note(fmt.Sprintf(format, args...)) }

// Remark is Note of a remark that may have a cure. It serves as an [advice.Notes].
func (e *Env) Remark(remark error) { e.Note(e.cures.Explain(remark)) }

// CommandLine returns the command as it was typed, but for -j, on which no result depends.
func (e *Env) CommandLine() []string {
	line := []string{filepath.Base(os.Args[0])}
	args := os.Args[1:]
	for len(args) > 0 && args[0] != "--" {
		declared, _, words := e.flags.next(args)
		if declared == nil || declared.name != "threads" {
			line = append(line, args[:words]...)
		}
		args = args[words:]
	}
	return append(line, args...)
}

// AtEnd has remark called when the tool's action has ended, well or not.
func (e *Env) AtEnd(remark func()) { e.closingRemarks = append(e.closingRemarks, remark) }
