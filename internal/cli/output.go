package cli

import (
	"io"
	"os"
	"path/filepath"
	"slices"

	"dmkit/internal/base/fileio"
)

// A target is a place that the tool writes to.
type target struct {
	name, absolute string
	existing       os.FileInfo // nil unless it is a regular file already
}

func (t target) spares(input os.FileInfo) error {
	if t.existing != nil && os.SameFile(t.existing, input) {
		return Usagef("%s: the output would overwrite an input; write to another file", t.name)
	}
	return nil
}

func stdout() *fileio.File { return fileio.WrapFile(os.Stdout, "stdout") }

// IsStdout reports whether the path of an output stands for stdout.
func IsStdout(path string) bool { return path == "" || path == "-" }

// IsTerminal reports whether an output at path would go to a terminal through stdout.
func IsTerminal(path string) bool { return IsStdout(path) && isTerminal(os.Stdout) }

// claim checks that path is no input and no other output.
func (e *Env) claim(path string) error {
	t := target{name: path}
	info, err := os.Stat(path)
	if IsStdout(path) {
		t.name = "stdout"
		info, err = os.Stdout.Stat()
	} else if err != nil || info.Mode().IsRegular() {
		t.absolute, _ = filepath.Abs(path) // "" without a working directory, which skips one check
	}
	if err == nil && info.Mode().IsRegular() {
		t.existing = info
	}
	for _, other := range e.written {
		if IsStdout(path) && e.usesStdout || t.absolute != "" && t.absolute == other.absolute || t.existing != nil && other.spares(t.existing) != nil {
			return Usagef("%s: two outputs would go there; give each a file of its own", t.name)
		}
	}
	inputs := slices.Clone(e.read)
	for _, arg := range e.Args {
		if info, err := os.Stat(arg); err == nil {
			inputs = append(inputs, info)
		}
	}
	for _, info := range inputs {
		if err := t.spares(info); err != nil {
			return err
		}
	}
	e.written, e.usesStdout = append(e.written, t), e.usesStdout || IsStdout(path)
	return nil
}

// Create starts an output, which is stdout for "" or "-". A file appears only
// when the whole tool has succeeded.
func (e *Env) Create(path string) (io.Writer, error) {
	e.files.Lock()
	err := e.claim(path)
	e.files.Unlock()
	if err != nil || IsStdout(path) {
		if isTerminal(os.Stdout) {
			e.progress.stop() // it would mix with the data
		}
		return stdout(), err
	}
	out, err := fileio.Create(path) // which waits for the reader of a named pipe
	if err != nil {
		return nil, err
	}
	e.files.Lock()
	defer e.files.Unlock()
	e.outputs = append(e.outputs, out)
	return out, nil
}

// OnSuccess adds a last step of writing. Later steps run first.
func (e *Env) OnSuccess(finish func() error) { e.finishers = append(e.finishers, finish) }

// commit finishes all outputs, and only then puts any in place.
func (e *Env) commit() error {
	for _, finish := range slices.Backward(e.finishers) {
		if err := finish(); err != nil {
			return err
		}
	}
	if e.usesStdout {
		if err := stdout().Finish(); err != nil {
			return err
		}
	}
	e.files.Lock()
	defer e.files.Unlock()
	for _, step := range []func(*fileio.Output) error{(*fileio.Output).Seal, (*fileio.Output).Commit} {
		for _, out := range e.outputs {
			if err := step(out); err != nil {
				return err
			}
		}
	}
	return nil
}

// abandon removes what was not committed, and reports whether there were any files.
func (e *Env) abandon() (files bool) {
	e.files.Lock()
	defer e.files.Unlock()
	for _, out := range e.outputs {
		out.Abandon()
		files = files || out.Replaces()
	}
	return files
}
