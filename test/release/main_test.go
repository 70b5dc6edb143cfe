// Package release holds today's tools and library to what a release promised. It
// builds the released commit from git history, and skips where there is none.
package release

import (
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	. "dmkit/internal/testkit"
)

// releasedCommit is the release that scripts and programs were written against.
const releasedCommit = "fbfd673"

// A version is a source tree and the tools built from it.
type version struct{ source, bin string }

// scratch is removed when the tests end.
var scratch string

func TestMain(m *testing.M) {
	scratch = Must(os.MkdirTemp("", "dmkit-release"))
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

var checkout = Must(filepath.Abs("../.."))

var buildBoth = sync.OnceValues(func() (released, today version) {
	released = version{source: filepath.Join(scratch, "source"), bin: filepath.Join(scratch, "released")}
	today = version{source: checkout, bin: filepath.Join(scratch, "today")}

	Check(os.Mkdir(released.source, 0o777))
	archive := filepath.Join(scratch, "source.tar")
	mustRun(checkout, "git", "archive", "-o", archive, releasedCommit)
	mustRun(released.source, "tar", "-xf", archive)
	for _, v := range []version{released, today} {
		mustRun(v.source, "go", "build", "-trimpath", "-buildvcs=false", "-o", v.bin+"/", "./cmd/...")
	}
	return released, today
})

// versions returns the release and today's code, or skips the test.
func versions(t *testing.T) (released, today version) {
	t.Helper()
	if err := exec.Command("git", "-C", checkout, "cat-file", "-e", releasedCommit+"^{commit}").Run(); err != nil {
		t.Skipf("git history does not have the released commit %s", releasedCommit)
	}
	return buildBoth()
}

// mustRun returns the output of a step of the set-up.
func mustRun(dir, name string, args ...string) string {
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	cmd.Stderr = os.Stderr
	return string(Must(cmd.Output()))
}
