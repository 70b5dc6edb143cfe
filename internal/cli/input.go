package cli

import (
	"io"
	"os"

	"dmkit/internal/base/fileio"
)

// Watch admits a file as an input, and returns a reader that drives the progress bar.
// It refuses a file that is also an output, and stdin for a second time.
func (e *Env) Watch(f *os.File) (io.Reader, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	if f == os.Stdin {
		if e.readsStdin {
			return nil, Usagef("standard input is named twice; give one of the two as a file")
		}
		e.readsStdin = true
		if isTerminal(f) {
			e.Note("reading from the terminal; name a file, or see --help")
			return f, nil
		}
	}
	for _, t := range e.targets {
		if err := t.checkAgainstInput(info); err != nil {
			return nil, err
		}
	}
	e.inputs = append(e.inputs, info)

	var size int64 // 0 for unknown
	if info.Mode().IsRegular() {
		size = info.Size()
	}
	return fileio.Progress(e.Progress).Meter(info.Name(), size, f), nil
}

// Open opens an input that is not a stream of rows, such as a model.
func (e *Env) Open(path string) (*fileio.Input, error) { return fileio.Open(path, e.Watch) }

// ReadFile opens path, and returns what read makes of it.
func ReadFile[T any](env *Env, path string, read func(*fileio.Input) (T, error)) (T, error) {
	file, err := env.Open(path)
	if err != nil {
		var zero T
		return zero, err
	}
	defer file.Close()
	return read(file)
}
