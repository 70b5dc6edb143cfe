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
