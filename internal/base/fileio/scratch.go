package fileio

import (
	"fmt"
	"os"
)

// Scratch returns a file without a name in dir, or in the default temporary
// directory for "". The system frees it when it is closed or the process ends.
func Scratch(dir string) (*File, error) {
	if dir == "" {
		dir = os.TempDir()
	}
	const cure = "point TMPDIR at a writable directory with room"
	place := "temporary file in " + dir
	f, err := openUnnamed(dir, 0o600)
	if err != nil {
		f, err = createAndUnlink(dir)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; %s", place, Cause(err), cure)
	}
	return &File{File: f, place: place, cure: cure}, nil
}

// createAndUnlink stands in for openUnnamed where the system or the file system lacks it.
// The file has a name for a moment.
func createAndUnlink(dir string) (*os.File, error) {
	f, err := os.CreateTemp(dir, "dmkit-*")
	if err != nil {
		return nil, err
	}
	return f, os.Remove(f.Name())
}
