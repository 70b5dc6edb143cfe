package cli

import (
	"io"
	"os"
	"slices"

	"dmkit/internal/base/fileio"
)

// Source returns the input at path. All who name one file share it. A pipe that is named a second
// time is refused when it is to be opened.
func (e *Env) Source(path string) *fileio.Source {
	if shared := e.files[path]; shared != nil {
		return shared
	}
	s := fileio.NewSource(path, e.watch)
	if s.Rereadable {
		e.files[path] = s
		return s
	}
	if slices.ContainsFunc(e.pipes, func(earlier *fileio.Source) bool { return isSamePipe(s, earlier) }) {
		name := path
		if path == "-" {
			name = "standard input"
		}
		s.Refusal = Usagef("%s is named twice; give one of the two as a file", name)
	}
	e.pipes = append(e.pipes, s)
	return s
}

// isSamePipe reports whether what is read from one input would be lost to the other.
func isSamePipe(a, b *fileio.Source) bool {
	if a.Path == "-" && b.Path == "-" {
		return true
	}
	return a.Info != nil && os.SameFile(a.Info, b.Info) && !a.Info.Mode().IsRegular() && !isNullDevice(a.Info)
}

// Operands returns the Source of each.
func (e *Env) Operands() []*fileio.Source {
	var files []*fileio.Source
	for _, path := range e.Args {
		files = append(files, e.Source(path))
	}
	return files
}

// protectInputs keeps the outputs away from every file that the command line names as an input.
func (e *Env) protectInputs() {
	paths := slices.Clone(e.Args)
	for _, f := range e.flags.list {
		if f.namesInput {
			paths = append(paths, f.texts...)
		}
	}
	for _, path := range paths {
		e.inputs = append(e.inputs, fileio.NewSource(path, nil).Info)
	}
}

// watch admits a file as an input, and returns a reader that drives the progress bar.
// It refuses a file that is also an output.
func (e *Env) watch(f *os.File) (io.Reader, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	if f == os.Stdin && isTerminal(f) {
		e.Note("reading from the terminal; name a file, or see --help")
		return f, nil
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

// ReadFile opens path, and returns what read makes of it.
func ReadFile[T any](env *Env, path string, read func(*fileio.Input) (T, error)) (T, error) {
	file, err := env.Source(path).Take()
	if err != nil {
		var zero T
		return zero, err
	}
	defer file.Close()
	return read(file)
}
