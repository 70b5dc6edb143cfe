//go:build linux || darwin

package fileio

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestScratchIsPrivateAndHasNoName(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0))
	dir := t.TempDir()
	scratch, err := Scratch(dir)
	noError(t, err)
	fallback, err := createAndUnlink(dir)
	noError(t, err)
	wantNames(t, dir)

	for _, f := range []*os.File{scratch.File, fallback} {
		_, err := f.WriteString("counts")
		noError(t, err)
		got := make([]byte, 3)
		_, err = f.ReadAt(got, 2)
		noError(t, err)
		info, err := f.Stat()
		noError(t, err)
		if string(got) != "unt" || info.Mode().Perm() != 0o600 {
			t.Errorf("read %q from a file of mode %v", got, info.Mode())
		}
		noError(t, f.Close())
	}
}

func TestScratchErrorsNameTheDirectory(t *testing.T) {
	const cure = "; point TMPDIR at a writable directory with room"
	dir := filepath.Join(t.TempDir(), "scratch")
	t.Setenv("TMPDIR", dir)
	_, err := Scratch("")
	wantError(t, err, syscall.ENOENT, "temporary file in "+dir+": no such file or directory"+cure)

	noError(t, os.Mkdir(dir, 0o700))
	f, err := Scratch("")
	noError(t, err)
	defer f.Discard()
	wantError(t, overfill(t, f), syscall.EFBIG, "temporary file in "+dir+": file too large"+cure)
}
