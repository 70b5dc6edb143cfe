// Package test runs the built commands as a user does, through real processes and pipes.
package test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"dmkit/internal/testkit"
)

// root is the checkout, and data the folder of public data sets, which may be absent.
var root, data string

func TestMain(m *testing.M) {
	root = testkit.Must(filepath.Abs(".."))
	if data = os.Getenv("DMKIT_DATA"); data == "" {
		data = filepath.Join(root, "..", "shared", "data")
	}
	bin := testkit.Must(os.MkdirTemp("", "dmkit-bin"))
	defer func() { _ = os.RemoveAll(bin) }()
	build := exec.Command("go", append(append([]string{"build"}, buildFlags...), "-o", bin, "../cmd/...")...)
	build.Stderr = os.Stderr
	testkit.Check(build.Run())
	testkit.Check(os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH")))
	testkit.Check(os.Setenv("GORACE", "atexit_sleep_ms=0 halt_on_error=1"))
	m.Run()
}

// TestScripts runs scripts/*.txt. They have these commands beside the usual ones:
//
//	sh COMMAND             run a bash command, with pipefail, that must succeed
//	fails STATUS COMMAND   the same, for one that must exit with STATUS
//	near KEY WANT DIGITS   stdout has a line of KEY and WANT, to that many digits
//	within KEY LOW HIGH    stdout has a line of KEY and a number in that range
//
// The condition [data] holds if the public data are there, and [scanpy], [python:MODULE] or
// [r:PACKAGE] if that oracle is installed.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "scripts",
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("DATA", data)
			env.Setenv("COUNTS", filepath.Join(root, "testdata", "counts.tsv.zst"))
			env.Setenv("PYTHON", python())
			env.Setenv("LC_ALL", "C")
			return nil
		},
		Condition: condition,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"sh":    func(ts *testscript.TestScript, _ bool, args []string) { shell(ts, 0, args[0]) },
			"fails": func(ts *testscript.TestScript, _ bool, args []string) { shell(ts, int(number(args[0])), args[1]) },
			"near": func(ts *testscript.TestScript, _ bool, args []string) {
				want := number(args[1])
				unit := math.Pow(10, math.Floor(math.Log10(math.Abs(want)))+1-number(args[2]))
				within(ts, args[0], want-unit/2, want+unit/2)
			},
			"within": func(ts *testscript.TestScript, _ bool, args []string) {
				within(ts, args[0], number(args[1]), number(args[2]))
			},
		},
	})
}

// python prefers the system's, for which Debian installs its packages.
func python() string {
	if _, err := os.Stat("/usr/bin/python3"); err == nil {
		return "/usr/bin/python3"
	}
	return "python3"
}

func condition(name string) (bool, error) {
	switch kind, what, _ := strings.Cut(name, ":"); kind {
	case "data":
		_, err := os.Stat(filepath.Join(data, "pbmc3k"))
		return err == nil && !testing.Short(), nil // under the race detector, they take minutes
	case "scanpy": // as need_conda in scripts/lib.sh installs it
		_, err := os.Stat(filepath.Join(root, ".tools", "conda", "complete"))
		return err == nil && !testing.Short(), nil
	case "python":
		return exec.Command(python(), "-c", "import "+what).Run() == nil, nil
	case "r":
		return exec.Command("Rscript", "-e", "library("+what+")").Run() == nil, nil
	}
	return false, fmt.Errorf("unknown condition %q", name)
}

func number(text string) float64 { return testkit.Must(strconv.ParseFloat(text, 64)) }

func shell(ts *testscript.TestScript, want int, command string) {
	status := 0
	err := ts.Exec("bash", "-e", "-o", "pipefail", "-c", command)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if status != want {
		ts.Fatalf("exit status %d, want %d", status, want)
	}
}

func within(ts *testscript.TestScript, key string, low, high float64) {
	for line := range strings.Lines(ts.ReadFile("stdout")) {
		if fields := strings.Fields(line); len(fields) > 1 && fields[0] == key {
			if got := number(fields[1]); !(got >= low && got <= high) {
				ts.Fatalf("%s is %v, want %v to %v", key, got, low, high)
			}
			return
		}
	}
	ts.Fatalf("no line for %s", key)
}
