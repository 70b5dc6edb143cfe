package fileio

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// An Output is written beside its target, and replaces it on Commit. A pipe, a
// device or an open descriptor is written directly.
//
// Write it, and call Seal and then Commit. Call Abandon if any of that fails; after a
// Commit it does no harm.
type Output struct {
	*File
	target string // "" when written directly

	mu   sync.Mutex // Abandon may come from another goroutine
	temp string     // "" while the file has no name
}

const (
	newFileMode = 0o666 // before the umask, as a shell creates files
	mostLinks   = 40    // in a chain, as Linux allows; it ends a loop of links
)

// Create starts an output for path. If that is a symbolic link, the link stays and its
// file is replaced. A replaced file keeps its permissions.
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
	if fd, ok := descriptorOf(path); ok {
		return duplicate(fd, path)
	}
	old, err := os.Stat(path)
	if errors.Is(err, syscall.ELOOP) { // the links lead to no file, and must not be replaced themselves
		return nil, err
	}
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	o.target = followLinks(path)
	f, err := o.openBesideTarget()
	if err != nil {
		return nil, err
	}
	if exists {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return f, nil
}

// openBesideTarget makes the file in the target's directory, since a rename cannot cross
// file systems. It has a hidden name if it cannot be without one.
func (o *Output) openBesideTarget() (*os.File, error) {
	f, err := openUnnamed(filepath.Dir(o.target), newFileMode)
	if err != nil {
		o.temp = o.tempName()
		return os.OpenFile(o.temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, newFileMode)
	}
	return f, nil
}

// followLinks returns the file that path stands for, even if it is not there yet.
func followLinks(path string) string {
	for range mostLinks {
		target, ok := followLink(path)
		if !ok {
			break
		}
		path = target
	}
	return path
}

// followLink returns what path points to, if it is a symbolic link.
func followLink(path string) (target string, ok bool) {
	target, err := os.Readlink(path)
	if err != nil {
		return "", false
	}
	// A relative link starts from the directory that it really is in.
	dir, err := filepath.EvalSymlinks(filepath.Dir(path))
	if err == nil && !filepath.IsAbs(target) {
		target = filepath.Join(dir, target)
	}
	return target, true
}

func (o *Output) tempName() string {
	const randomLetters = 12 // 60 bits
	return filepath.Join(filepath.Dir(o.target), ".dmkit-"+rand.Text()[:randomLetters]+".tmp")
}

// Replaces reports whether the output takes the place of a regular file.
func (o *Output) Replaces() bool { return o.target != "" }

// Seal ends the writing, and reports a late write error. The target is still as it was.
// Seal all of several outputs before committing any, so that a full disk replaces none.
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
