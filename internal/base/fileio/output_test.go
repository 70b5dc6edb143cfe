//go:build linux || darwin

package fileio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantNames(t *testing.T, dir string, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	noError(t, err)
	var got []string
	for _, entry := range entries {
		got = append(got, entry.Name())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the directory holds %q, want %q", got, want)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if err != nil || string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", filepath.Base(path), got, err, want)
	}
}

func wantMode(t *testing.T, path string, mask, want fs.FileMode) {
	t.Helper()
	info, err := os.Lstat(path)
	noError(t, err)
	if got := info.Mode() & mask; got != want {
		t.Errorf("%s has the mode %v, want %v", filepath.Base(path), got, want)
	}
}

// oldFile returns a directory that holds only the file "out".
func oldFile(t *testing.T) (dir, path string) {
	t.Helper()
	dir = t.TempDir()
	path = filepath.Join(dir, "out")
	noError(t, os.WriteFile(path, []byte("old and long"), 0o600))
	return dir, path
}

// startOutput writes "new" to an Output for path.
func startOutput(t *testing.T, path string) *Output {
	t.Helper()
	out, err := Create(path)
	noError(t, err)
	t.Cleanup(out.Discard)
	_, err = out.Write([]byte("new"))
	noError(t, err)
	return out
}

func commitOutput(t *testing.T, out *Output) {
	t.Helper()
	noError(t, out.Seal())
	noError(t, out.Commit())
}

// overfill writes more to w than the process may put in a file, and returns the error.
func overfill(t *testing.T, w io.Writer) error {
	t.Helper()
	const limit = 1 << 20
	var old syscall.Rlimit
	noError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &old))
	noError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: limit, Max: old.Max}))
	_, err := w.Write(make([]byte, limit+1))
	noError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &old))
	return err
}

func wantError(t *testing.T, err, cause error, text string) {
	t.Helper()
	if !errors.Is(err, cause) || err.Error() != text {
		t.Errorf("got %v\nwant %s", err, text)
	}
}

func TestOutputAppearsOnlyOnCommit(t *testing.T) {
	dir, path := oldFile(t)
	out := startOutput(t, path)
	if !out.Replaces() {
		t.Error("a regular file is written directly")
	}
	wantContent(t, path, "old and long")
	noError(t, out.Seal())
	wantContent(t, path, "old and long")
	noError(t, out.Commit())
	out.Abandon()
	wantContent(t, path, "new")
	wantNames(t, dir, "out")
}

func TestAbandonedOutputLeavesNothing(t *testing.T) {
	for _, name := range []string{"out", "absent"} {
		for _, sealed := range []bool{false, true} {
			dir, path := oldFile(t)
			out := startOutput(t, filepath.Join(dir, name))
			if sealed {
				noError(t, out.Seal())
			}
			out.Abandon()
			wantNames(t, dir, "out")
			wantContent(t, path, "old and long")
		}
	}
}

// So nothing is left even if the process is killed.
func TestOutputHasNoNameWhileItIsWritten(t *testing.T) {
	dir := t.TempDir()
	probe, err := openUnnamed(dir, 0o600)
	if err != nil {
		t.Skip("no files without a name here:", err)
	}
	noError(t, probe.Close())
	startOutput(t, filepath.Join(dir, "out"))
	wantNames(t, dir)
}

func TestOutputModes(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o007))
	path := filepath.Join(t.TempDir(), "out")
	commitOutput(t, startOutput(t, path))
	wantMode(t, path, fs.ModePerm, 0o660)
	for _, mode := range []fs.FileMode{0o600, 0o755} {
		noError(t, os.Chmod(path, mode))
		commitOutput(t, startOutput(t, path))
		wantMode(t, path, fs.ModePerm, mode)
	}
}

func TestOutputGoesThroughLinks(t *testing.T) {
	dir := t.TempDir()
	at := func(name string) string { return filepath.Join(dir, name) }
	noError(t, os.MkdirAll(at("a/b"), 0o700))
	noError(t, os.Symlink("a/b", at("shortcut")))
	noError(t, os.Symlink("../out", at("a/b/relative"))) // a/out, even by the shortcut
	noError(t, os.Symlink(at("shortcut/relative"), at("absolute")))

	for range 2 { // to a file that is not there, and then to one that is
		commitOutput(t, startOutput(t, at("absolute")))
		wantContent(t, at("a/out"), "new")
		wantMode(t, at("absolute"), fs.ModeType, fs.ModeSymlink)
		wantMode(t, at("a/b/relative"), fs.ModeType, fs.ModeSymlink)
		wantNames(t, dir, "a", "absolute", "shortcut")
		wantNames(t, at("a"), "b", "out")
		noError(t, os.WriteFile(at("a/out"), []byte("old"), 0o600))
	}
}

func TestOutputToAPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	noError(t, syscall.Mkfifo(path, 0o600))
	reader, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	noError(t, err)

	out := startOutput(t, path)
	if out.Replaces() {
		t.Fatal("a pipe would be replaced")
	}
	commitOutput(t, out)
	out.Abandon()
	got, err := io.ReadAll(reader)
	if err != nil || string(got) != "new" {
		t.Errorf("the pipe gives %q, %v", got, err)
	}
	wantMode(t, path, fs.ModeType, fs.ModeNamedPipe)

	// When the reader has gone, more space is no cure.
	out = startOutput(t, path)
	noError(t, reader.Close())
	_, err = out.Write([]byte("more"))
	wantError(t, err, syscall.EPIPE, path+": broken pipe")
}

// As with -o /dev/stdout when the shell has sent that to a file.
func TestOutputToADescriptorAppends(t *testing.T) {
	_, path := oldFile(t)
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	noError(t, err)
	commitOutput(t, startOutput(t, fmt.Sprintf("/dev/fd/%d", f.Fd())))
	noError(t, f.Close())
	wantContent(t, path, "old and longnew")
}

func TestOutputThatCannotBeCreated(t *testing.T) {
	dir := t.TempDir()
	for path, cause := range map[string]error{dir: syscall.EISDIR, dir + "/absent/out": syscall.ENOENT} {
		_, err := Create(path)
		wantError(t, err, cause, fmt.Sprintf("%s: %v; name a file in a directory that you can write to", path, cause))
	}
	wantNames(t, dir)
}

func TestOutputThatRunsOutOfSpace(t *testing.T) {
	dir, path := oldFile(t)
	out := startOutput(t, path)
	wantError(t, overfill(t, out), syscall.EFBIG, path+": file too large; free some space or write elsewhere")
	out.Abandon()
	wantContent(t, path, "old and long")
	wantNames(t, dir, "out")
}

func TestLateErrorsOfAnOutputAreReported(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	out := startOutput(t, path)
	noError(t, out.Seal())
	wantError(t, out.Finish(), os.ErrClosed, path+": file already closed")

	noError(t, os.Mkdir(path, 0o700))
	if err := out.Commit(); err == nil || !strings.HasPrefix(err.Error(), path+": ") {
		t.Errorf("a commit over a directory gives %v", err)
	}
	out.Abandon()
	wantNames(t, dir, "out")
}
