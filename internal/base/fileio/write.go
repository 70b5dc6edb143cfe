package fileio

import (
	"errors"
	"fmt"
	"os"
	"syscall"
)

// A File adds to the errors of Write and Finish where they happened and, if space ran
// out, what to do. The other methods of os.File are as they were.
type File struct {
	*os.File
	place string
	cure  string // for a lack of space
}

// WrapFile returns the File for an open file, which messages call name.
func WrapFile(f *os.File, name string) *File {
	return &File{File: f, place: name, cure: "free some space or write elsewhere"}
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.File.Write(p)
	return n, f.explain(err)
}

// WriteAt is that of os.File, with its error worded.
func (f *File) WriteAt(p []byte, offset int64) (int, error) {
	n, err := f.File.WriteAt(p, offset)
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
