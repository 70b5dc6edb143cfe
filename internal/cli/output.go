package cli

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"dmkit/internal/base/fileio"
)

func stdout() *fileio.File { return fileio.WrapFile(os.Stdout, "stdout") }

// IsStdout reports whether the path of an output stands for stdout.
func IsStdout(path string) bool { return path == "" || path == "-" }

// IsTerminal reports whether an output at path would go to a terminal through stdout.
func IsTerminal(path string) bool { return IsStdout(path) && isTerminal(os.Stdout) }

// A target is a place that the tool writes to.
type target struct {
	name       string // for messages
	isStdout   bool
	mayReplace bool        // it is the one input that the user asked to have replaced
	discards   bool        // it is the null device
	absolute   string      // "" for stdout, and for a device or a pipe, which outputs may share
	existing   os.FileInfo // nil unless it is a regular file already
}

func newTarget(path string) target {
	if IsStdout(path) {
		t := target{name: "stdout", isStdout: true}
		info, err := os.Stdout.Stat()
		if err == nil && info.Mode().IsRegular() {
			t.existing = info
		}
		t.discards = err == nil && isNullDevice(info)
		return t
	}

	t := target{name: path}
	info, err := os.Stat(path)
	if err == nil {
		if !info.Mode().IsRegular() {
			t.discards = isNullDevice(info)
			return t
		}
		t.existing = info
	}
	t.absolute, _ = filepath.Abs(path) // "" without a working directory, which skips one check
	return t
}

func isNullDevice(file os.FileInfo) bool {
	null, err := os.Stat(os.DevNull)
	return err == nil && os.SameFile(file, null)
}

// overwrites reports whether writing to t would destroy file, which may be nil.
func (t target) overwrites(file os.FileInfo) bool {
	return t.existing != nil && file != nil && os.SameFile(t.existing, file)
}

func (t target) collidesWith(other target) bool {
	bothStdout := t.isStdout && other.isStdout
	samePath := t.absolute != "" && t.absolute == other.absolute
	return bothStdout || samePath || t.overwrites(other.existing)
}

func (t target) checkAgainstInput(input os.FileInfo) error {
	if t.overwrites(input) && !t.mayReplace {
		return Usagef("%s: the output would overwrite an input; write to another file", t.name)
	}
	return nil
}

// checkAgainstOutputs refuses a place that is taken. The caller holds e.filesMu.
func (e *Env) checkAgainstOutputs(t target) error {
	if slices.ContainsFunc(e.targets, t.collidesWith) || slices.ContainsFunc(e.reserved, t.collidesWith) {
		return Usagef("%s: two outputs would go there; give each a file of its own", t.name)
	}
	return nil
}

// claim records path as an output, unless it is an input or another output.
func (e *Env) claim(path string) error {
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	t := newTarget(path)
	t.mayReplace = !t.isStdout && path == e.replacing
	if err := e.checkAgainstOutputs(t); err != nil {
		return err
	}
	for _, info := range e.inputs {
		if err := t.checkAgainstInput(info); err != nil {
			return err
		}
	}
	e.targets = append(e.targets, t)
	if t.isStdout {
		e.usesStdout = true
	}
	return nil
}

// AllowReplacing lets an output be created at its path if that names the given input.
func (e *Env) AllowReplacing(input, output string) {
	info, err := os.Stat(input)
	if err == nil && newTarget(output).overwrites(info) {
		e.replacing = output
	}
}

// Create starts an output, which is stdout for "" or "-". A file appears only
// when the whole tool has succeeded.
func (e *Env) Create(path string) (io.Writer, error) {
	if err := e.claim(path); err != nil {
		return nil, err
	}
	if IsStdout(path) {
		if isTerminal(os.Stdout) {
			e.progress.stop() // it would mix with the data
		}
		return stdout(), nil
	}

	// This waits for the reader of a named pipe, so it must not hold the lock that a signal needs.
	out, err := fileio.Create(path)
	if err != nil {
		return nil, err
	}
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	e.outputs = append(e.outputs, out)
	return out, nil
}

// Reserve keeps other outputs away from a file that may turn out to need no writing, and so
// may be an input meanwhile.
func (e *Env) Reserve(path string) error {
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	t := newTarget(path)
	if err := e.checkAgainstOutputs(t); err != nil {
		return err
	}
	e.reserved = append(e.reserved, t)
	return nil
}

// CreateReserved is Create for a path that was reserved.
func (e *Env) CreateReserved(path string) (io.Writer, error) {
	e.filesMu.Lock()
	e.reserved = slices.DeleteFunc(e.reserved, func(t target) bool { return t.name == path })
	e.filesMu.Unlock()
	return e.Create(path)
}

// RemoveOnSuccess removes the file at path, if there is one, once the outputs are in place.
func (e *Env) RemoveOnSuccess(path string) {
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	e.outdated = append(e.outdated, path)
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
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	e.logs = nil // they are sealed with the rest
	for _, out := range e.outputs {
		if err := out.Seal(); err != nil {
			return err
		}
	}
	for _, out := range e.outputs {
		if err := out.Commit(); err != nil {
			return err
		}
	}
	for _, path := range e.outdated {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// abandon removes what was not committed.
func (e *Env) abandon() {
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	for _, out := range e.outputs {
		out.Abandon()
	}
}

// hasSeveralOutputs reports whether the end of one output cuts short another that matters.
func (e *Env) hasSeveralOutputs() bool {
	e.filesMu.Lock()
	defer e.filesMu.Unlock()
	wanted := 0
	for _, t := range e.targets {
		if !t.discards {
			wanted++
		}
	}
	return wanted > 1
}
