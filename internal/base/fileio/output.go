package fileio

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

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
