package release

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	. "dmkit/internal/testkit"
)

// An outcome is all that a command did.
type outcome struct {
	status  int
	stderr  string
	outputs map[string]string // stdout, and each file by its path
}

func (v version) shell(dir, script string) *exec.Cmd {
	cmd := exec.Command("bash", "-e", "-o", "pipefail", "-c", script)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "PATH="+v.bin+":"+os.Getenv("PATH"), "ROOT="+v.source, "LC_ALL=C")
	return cmd
}

// run runs a command in a new directory, in which "in" leads to inputs.
func (v version) run(t *testing.T, inputs, command string) outcome {
	dir := t.TempDir()
	Check(os.Symlink(inputs, filepath.Join(dir, "in")))
	var stdout, stderr strings.Builder
	cmd := v.shell(dir, command)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		Check(err)
	}

	outputs := map[string]string{"stdout": stdout.String()}
	Check(fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			outputs[path] = string(Must(os.ReadFile(filepath.Join(dir, path))))
		}
		return err
	}))
	return outcome{status: cmd.ProcessState.ExitCode(), stderr: stderr.String(), outputs: outputs}
}

// differences describes how two outcomes differ, by aspect.
func differences(old, now outcome) map[aspect]string {
	found := map[aspect]string{}
	if old.stderr != now.stderr {
		found[messages] = "stderr: " + firstDifference(old.stderr, now.stderr)
	}
	for name, content := range old.outputs {
		switch {
		case content == now.outputs[name]:
		case onlyAdds(content, now.outputs[name]):
			found[additions] = name + ": " + firstDifference(content, now.outputs[name])
		case onlyDigits(content, now.outputs[name]):
			found[digits] = name + ": " + firstDifference(content, now.outputs[name])
		default:
			found[result] = name + ": " + firstDifference(content, now.outputs[name])
		}
	}
	oldNames := slices.Sorted(maps.Keys(old.outputs))
	names := slices.Sorted(maps.Keys(now.outputs))
	if !slices.Equal(oldNames, names) {
		found[result] = fmt.Sprintf("the outputs were %q, and are %q", oldNames, names)
	}
	if old.status != now.status {
		found[result] = fmt.Sprintf("the exit status was %d, and is %d", old.status, now.status)
	}
	return found
}

// onlyAdds reports whether now is old with more columns on the right, or a summary
// with more lines at its end. Either way, cut, sort -k and head see what they saw.
func onlyAdds(old, now string) bool {
	oldLines := strings.Split(strings.TrimSuffix(old, "\n"), "\n")
	lines := strings.Split(strings.TrimSuffix(now, "\n"), "\n")
	if len(lines) != len(oldLines) {
		isSummary := strings.Count(oldLines[0], "\t") == 1
		return isSummary && strings.HasPrefix(now, old)
	}
	for i, oldLine := range oldLines {
		if !strings.HasPrefix(lines[i], oldLine+"\t") {
			return false
		}
	}
	return true
}

// onlyDigits reports whether two tables differ in nothing but their numbers, and those by
// under 1e-4 of the largest in their column.
func onlyDigits(old, now string) bool {
	oldLines, lines := strings.Split(old, "\n"), strings.Split(now, "\n")
	if len(lines) != len(oldLines) {
		return false
	}
	largest, widestGap := map[int]float64{}, map[int]float64{}
	for i := range lines {
		oldFields, fields := strings.Split(oldLines[i], "\t"), strings.Split(lines[i], "\t")
		if len(fields) != len(oldFields) || fields[0] != oldFields[0] {
			return false
		}
		for j := range fields {
			a, errA := strconv.ParseFloat(oldFields[j], 64)
			b, errB := strconv.ParseFloat(fields[j], 64)
			if errA == nil && errB == nil {
				largest[j], widestGap[j] = max(largest[j], math.Abs(a)), max(widestGap[j], math.Abs(a-b))
			} else if fields[j] != oldFields[j] {
				return false
			}
		}
	}
	for j, gap := range widestGap {
		if !(gap <= 1e-4*largest[j]) {
			return false
		}
	}
	return true
}

func firstDifference(old, now string) string {
	oldLines := append(strings.Split(old, "\n"), "(the end)")
	lines := append(strings.Split(now, "\n"), "(the end)")
	i := 0
	for i < min(len(oldLines), len(lines))-1 && oldLines[i] == lines[i] {
		i++
	}
	return fmt.Sprintf("line %d\n was %.400q\n now %.400q", i+1, oldLines[i], lines[i])
}

func TestCommands(t *testing.T) {
	var compared int
	var used sync.Map // of the reasons that explained a difference
	eachRelease(t, func(t *testing.T, r release, released, today version) {
		compared++
		inputs := t.TempDir()
		for _, script := range r.inputs {
			if out, err := released.shell(inputs, string(Must(os.ReadFile(script)))).CombinedOutput(); err != nil {
				t.Fatalf("%s: %v\n%s", script, err, out)
			}
		}
		for _, line := range commandLines(r.commands) {
			t.Run(line.place, func(t *testing.T) {
				t.Parallel()
				old := released.run(t, inputs, line.command)
				t.Log(line.command)
				if old.status != 0 && !line.mayFail {
					t.Fatalf("the release fails, so there is nothing to hold: %s", old.stderr)
				}
				for kind, difference := range differences(old, today.run(t, inputs, line.command)) {
					explains := func(c change) bool { return c.aspect == kind && c.commands.MatchString(line.command) }
					at := slices.IndexFunc(r.changes, explains)
					if at < 0 {
						t.Errorf("a change of %s that is not listed: %s", kind, difference)
						continue
					}
					used.Store(r.changes[at].reason, true)
				}
			})
		}
	})
	for _, c := range releases[0].changes {
		if _, ok := used.Load(c.reason); !ok && compared == len(releases) {
			t.Errorf("no %s changed for %q, which is listed because %s", c.aspect, c.commands, c.reason)
		}
	}
}

type commandLine struct {
	place, command string
	mayFail        bool
}

func commandLines(files []string) []commandLine {
	var lines []commandLine
	for _, file := range files {
		amongRefusals := false
		for i, text := range strings.Split(string(Must(os.ReadFile(file))), "\n") {
			amongRefusals = amongRefusals || strings.HasPrefix(text, "# Refusals")
			if text != "" && text[0] != '#' {
				lines = append(lines, commandLine{fmt.Sprintf("%s:%d", file, i+1), text, amongRefusals})
			}
		}
	}
	return lines
}

var (
	flagInHelp     = regexp.MustCompile(`(?m)^  (-\w, --[\w-]+|--?[\w-]+)( [A-Z])?`)
	commandsInHelp = regexp.MustCompile(`(?s)\nCommands:\n(.*?)\n\n`)
	commandInList  = regexp.MustCompile(`(?m)^  (\w+)`)
)

// Every flag of the release is still in the help of its tool, with its letter, and
// still takes a value if it took one.
func TestFlags(t *testing.T) { eachRelease(t, checkFlags) }

func checkFlags(t *testing.T, _ release, released, today version) {
	var tools []string
	for _, entry := range Must(os.ReadDir(released.bin)) {
		tools = append(tools, entry.Name())
	}
	for i := 0; i < len(tools); i++ {
		tool := tools[i]
		oldHelp := string(Must(released.shell("", tool+" --help").Output()))
		help := string(Must(today.shell("", tool+" --help").Output()))
		oldFlags := flagInHelp.FindAllString(oldHelp, -1)
		if len(oldFlags) == 0 {
			t.Fatalf("found no flags in the help of %s", tool)
		}
		flags := flagInHelp.FindAllString(help, -1)
		for _, flag := range oldFlags {
			if !slices.Contains(flags, flag) {
				t.Errorf("%s has lost the flag %q", tool, flag)
			}
		}
		for _, sub := range commandInList.FindAllStringSubmatch(commandsInHelp.FindString(oldHelp), -1) {
			tools = append(tools, tool+" "+sub[1])
		}
	}
}

// The comparison itself must tell a broken promise from a kept one.
func TestDifferences(t *testing.T) {
	printing := func(stdout string) outcome { return outcome{outputs: map[string]string{"stdout": stdout}} }
	const table = "col\tp\tq\na\t1\t2\n"
	for _, c := range []struct {
		old, now outcome
		want     []aspect
	}{
		{printing(table), printing(table), nil},
		{printing(table), printing("col\tp\tq\tr\na\t1\t2\t3\n"), []aspect{additions}},
		{printing("rows\t2\n"), printing("rows\t2\ncols\t3\n"), []aspect{additions}},
		{printing(table), printing("col\tp\tq\na\t1\t25\n"), []aspect{result}},
		{printing(table), printing("col\tr\tp\tq\na\t3\t1\t2\n"), []aspect{result}},
		{printing(table), printing("col\tp\tq\na\t1.00001\t2\n"), []aspect{digits}},
		{printing(table), printing("col\tp\tq\na\t1.001\t2\n"), []aspect{result}},
		{printing(table), printing(table + "b\t3\t4\n"), []aspect{result}},
		{printing(""), outcome{outputs: map[string]string{"stdout": "", "file": ""}}, []aspect{result}},
		{outcome{}, outcome{status: 1, stderr: "no"}, []aspect{messages, result}},
	} {
		got := slices.Sorted(maps.Keys(differences(c.old, c.now)))
		if !slices.Equal(got, c.want) {
			t.Errorf("%v against %v differs in %v, want %v", c.now, c.old, got, c.want)
		}
	}
}
