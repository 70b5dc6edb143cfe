package fileio

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
)

// A File words its write errors with the place and the cure.
type File struct {
	*os.File
	place, cure string
}

// WrapFile words the write errors of an open file.
func WrapFile(f *os.File, name string) *File {
	return &File{f, name, "free some space or write elsewhere"}
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.File.Write(p)
	return n, f.explain(err)
}

func (f *File) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		return fmt.Errorf("%s: %w; %s", f.place, Cause(err), f.cure)
	}
	return fmt.Errorf("%s: %w", f.place, Cause(err))
}

// Finish closes a file whose content matters, and reports a late write error.
func (f *File) Finish() error { return f.explain(f.Close()) }

// Discard closes a file whose content no longer matters.
func (f *File) Discard() { _ = f.Close() }

// Scratch returns a file without a name in dir, or in the default temporary
// directory for "". The system frees it when it is closed or the process ends.
func Scratch(dir string) (*File, error) {
	if dir == "" {
		dir = os.TempDir()
	}
	const cure = "point TMPDIR at a writable directory with room"
	f, err := openUnnamed(dir, 0o600)
	if err != nil {
		if f, err = os.CreateTemp(dir, "dmkit-*"); err == nil {
			err = os.Remove(f.Name())
		}
	}
	if err != nil {
		return nil, fmt.Errorf("temporary file in %s: %w; %s", dir, Cause(err), cure)
	}
	return &File{f, "temporary file in " + dir, cure}, nil
}

// An Output is written beside its target, and replaces it on Commit. A pipe or
// a device is written directly.
type Output struct {
	*File
	target string // "" when written directly

	mu   sync.Mutex
	temp string // "" while the file has no name
}

// Create starts an output for path.
func Create(path string) (*Output, error) {
	o := &Output{}
	f, err := o.open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; name a file in a directory that you can write to", path, Cause(err))
	}
	o.File = WrapFile(f, path)
	return o, nil
}

func (o *Output) open(path string) (*os.File, error) {
	existing, err := os.Stat(path)
	exists := err == nil
	if exists && (!existing.Mode().IsRegular() || strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/")) {
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	o.target = followLinks(path)
	f, err := openUnnamed(filepath.Dir(o.target), 0o666)
	if err != nil {
		o.temp = o.tempName()
		f, err = os.OpenFile(o.temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if err == nil && exists {
		_ = f.Chmod(existing.Mode().Perm()) // some file systems have no modes
	}
	return f, err
}

// followLinks returns the file that path stands for, even if it is not there yet.
func followLinks(path string) string {
	for range 40 {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(target) {
			target = filepath.Join(dir, target)
		}
		path = target
	}
	return path
}

func (o *Output) tempName() string {
	return filepath.Join(filepath.Dir(o.target), ".dmkit-"+rand.Text()[:12]+".tmp")
}

// Replaces reports whether the output takes the place of a regular file.
func (o *Output) Replaces() bool { return o.target != "" }

// Seal ends the writing. Several outputs are all sealed before any is committed.
func (o *Output) Seal() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.Replaces() && o.temp == "" {
		o.temp = o.tempName()
		if err := link(o.File.File, o.temp); err != nil {
			return o.explain(err)
		}
	}
	return o.Finish()
}

// Commit puts a sealed output in its place.
func (o *Output) Commit() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if !o.Replaces() {
		return nil
	}
	return o.explain(os.Rename(o.temp, o.target))
}

// Abandon removes an output that was not committed. A signal handler may call it.
func (o *Output) Abandon() {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.temp != "" {
		_ = os.Remove(o.temp) // gone already after a commit
	}
}
