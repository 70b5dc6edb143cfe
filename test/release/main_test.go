// Package release holds today's tools and library to what a release promised. It
// builds the released commits from git history, and skips where there is none.
package release

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	. "dmkit/internal/testkit"
)

// A release is a commit that scripts and programs were written against.
type release struct {
	commit   string
	inputs   []string // scripts that make them
	commands []string // files of them
	changes  []change
}

var releases = []release{
	{"fbfd673", []string{"inputs.sh"}, []string{"commands.sh"}, slices.Concat(beforeF1b9253, sinceF1b9253)},
	{"f1b9253", []string{"inputs.sh", "inputs_f1b9253.sh"}, []string{"commands.sh", "commands_f1b9253.sh"}, sinceF1b9253},
}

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

// built holds the versions that are built by now, by commit. Today's code is "".
var built = map[string]version{}

func build(commit string) version {
	if v, ok := built[commit]; ok {
		return v
	}
	v := version{source: checkout, bin: filepath.Join(scratch, "bin"+commit)}
	if commit != "" {
		v.source = filepath.Join(scratch, commit)
		Check(os.Mkdir(v.source, 0o777))
		mustRun(checkout, "git", "archive", "-o", v.source+".tar", commit)
		mustRun(v.source, "tar", "-xf", v.source+".tar")
	}
	mustRun(v.source, "go", "build", "-trimpath", "-buildvcs=false", "-o", v.bin+"/", "./cmd/...")
	built[commit] = v
	return v
}

// eachRelease runs test on each release that git history has, beside today's code.
func eachRelease(t *testing.T, test func(t *testing.T, r release, released, today version)) {
	for _, r := range releases {
		t.Run(r.commit, func(t *testing.T) {
			if err := exec.Command("git", "-C", checkout, "cat-file", "-e", r.commit+"^{commit}").Run(); err != nil {
				t.Skip("git history does not have this commit")
			}
			test(t, r, build(r.commit), build(""))
		})
	}
}

// mustRun returns the output of a step of the set-up.
func mustRun(dir, name string, args ...string) string {
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	cmd.Stderr = os.Stderr
	return string(Must(cmd.Output()))
}
