package cli

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"

	"golang.org/x/term"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
)

// An Env is the surroundings of a running tool.
type Env struct {
	// Args are the operands, or "-" if there are none.
	Args []string
	// ExitStatus is that of a run that succeeds.
	ExitStatus int

	tool     string
	cures    advice.Wording
	quiet    bool
	progress progress

	notes sync.Mutex
	noted map[string]bool

	files      sync.Mutex
	readsStdin bool
	usesStdout bool
	read       []os.FileInfo
	written    []target
	outputs    []*fileio.Output
	finishers  []func() error
}

func (e *Env) start(flags *Flags) {
	if *flags.threads > 0 {
		runtime.GOMAXPROCS(int(*flags.threads))
	}
	if e.quiet = *flags.quiet; !e.quiet && isTerminal(os.Stderr) {
		go e.progress.show(e.tool)
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Note tells the user something on stderr, once, unless -q is given.
func (e *Env) Note(text string) {
	e.notes.Lock()
	defer e.notes.Unlock()
	if !e.quiet && !e.noted[text] {
		e.noted[text] = true
		e.progress.print(e.tool + ": " + text + "\n")
	}
}

// Notef is Note of a formatted text.
func (e *Env) Notef(format string, args ...any) { e.Note(fmt.Sprintf(format, args...)) }

// Remark is Note of a remark that may have a cure. It serves as an [advice.Notes].
func (e *Env) Remark(remark error) { e.Note(e.cures.Explain(remark)) }

// Watch admits a file as an input, and returns a reader that drives the progress bar.
func (e *Env) Watch(f *os.File) (io.Reader, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	e.files.Lock()
	defer e.files.Unlock()
	if f == os.Stdin {
		if e.readsStdin {
			return nil, Usagef("standard input is named twice; give one of the two as a file")
		}
		if e.readsStdin = true; isTerminal(f) {
			e.Note("reading from the terminal; name a file, or see --help")
			return f, nil
		}
	}
	for _, t := range e.written {
		if err := t.spares(info); err != nil {
			return nil, err
		}
	}
	e.read = append(e.read, info)
	var size int64
	if info.Mode().IsRegular() {
		size = info.Size()
	}
	return fileio.Progress(e.Progress).Meter(info.Name(), size, f), nil
}

// Open opens an input that is not a stream of rows, such as a model.
func (e *Env) Open(path string) (*fileio.Input, error) { return fileio.Open(path, e.Watch) }

// ReadFile opens path, and returns what read makes of it.
func ReadFile[T any](env *Env, path string, read func(*fileio.Input) (T, error)) (result T, err error) {
	file, err := env.Open(path)
	if err != nil {
		return result, err
	}
	defer file.Close()
	return read(file)
}
