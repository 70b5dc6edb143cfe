package fileio

import (
	"errors"
	"fmt"
	"os"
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
