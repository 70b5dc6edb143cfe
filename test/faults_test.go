package test

import (
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	. "dmkit/internal/testkit"
)

// The commands read stdin, and write out/result.
var writers = []string{
	"dm-stats -o out/result",
	"dm-fit -o out/result",
	"dm-resid -o out/result",
	"dm-resid -m model -o out/result",
	"dm-resid -m model --to npz -o out/result",
	"dm-convert --memory 100K -o out/result",
	"dm-split --train out/result --test out/other",
	"dm-score -m model --by row -o out/result",
	"dm-evalue -m model -o out/result",
	"dm-tree resid --tree tree -o out/result",
	"dm-diff --groups groups --a 1 -o out/result",
	"dm-pca -k 2 -o out/result",
	"dm-report -o out/result",
}

func faultDir(t *testing.T) (dir string, counts []byte) {
	dir = t.TempDir()
	run(t, dir, `mkdir out tmp; echo earlier > out/result; dm-sim --rows 600 --cols 600 > counts; dm-fit counts > model
		seq 600 | dm-tree build comb > tree; seq 600 | awk '{ print $1, $1 % 2 }' > groups`)
	return dir, Must(os.ReadFile(filepath.Join(dir, "counts")))
}

func checkUntouched(t *testing.T, dir, what string) {
	t.Helper()
	if left := run(t, dir, "ls -A out tmp | xargs; cat out/result"); left[0][0] != "out: result tmp:" || len(left) != 2 || left[1][0] != "earlier" {
		t.Errorf("%s leaves %q", what, left[0])
	}
}

func TestSignalsLeaveTheEarlierOutput(t *testing.T) {
	dir, counts := faultDir(t)
	// If the tests run in the background, SIGINT is ignored, and the tools would inherit that.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	defer signal.Reset(os.Interrupt)
	signals := []syscall.Signal{syscall.SIGINT, syscall.SIGTERM}
	if runtime.GOOS == "linux" { // elsewhere nothing can remove the unfinished file
		signals = append(signals, syscall.SIGKILL)
	}
	for _, command := range writers {
		for _, sig := range signals {
			if strings.HasPrefix(command, "dm-evalue") && sig != syscall.SIGKILL {
				continue // see TestLogOutlivesSignals
			}
			cmd := start(t, dir, strings.Fields(command)...)
			cmd.Env = append(os.Environ(), "TMPDIR=tmp")
			in := Must(cmd.StdinPipe())
			Check(cmd.Start())
			Must(in.Write(counts)) // far more than a pipe holds, so the tool is at work
			Check(cmd.Process.Signal(sig))
			_ = cmd.Wait()
			if status, _ := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != sig {
				t.Errorf("%s ends with %v after %v", command, cmd.ProcessState, sig)
			}
			checkUntouched(t, dir, command+" after "+sig.String())
		}
	}
}

func TestErrorsLeaveTheEarlierOutput(t *testing.T) {
	dir, _ := faultDir(t)
	for _, command := range writers {
		for fault, script := range map[string]string{
			"not a row":      "(cat counts; echo broken) | COMMAND",
			"cut short":      "dm-convert -q counts --to dmb | head -c 100000 | COMMAND",
			"file too large": "(ulimit -f 1; trap '' XFSZ; cat counts | COMMAND)", // as a full disk
		} {
			got := run(t, dir, "export TMPDIR=tmp; set +o pipefail; "+strings.Replace(script, "COMMAND", command+" -q", 1)+" 2>&1 || echo status $?")
			if len(got) != 2 || !strings.Contains(got[0][0], fault) || got[1][0] != "status 1" {
				t.Errorf("%s: want %s, got %q", command, fault, got)
			}
			checkUntouched(t, dir, command+" after "+fault)
		}
	}
}

// A tool whose reader has stalled must stop taking input, or its memory would grow.
func TestSlowReaderStopsTheInput(t *testing.T) {
	dir, _ := faultDir(t)
	source, tool := start(t, dir, "dm-sim", "--rows", "1e9", "--cols", "600"), start(t, dir, "dm-resid", "-q", "-j2", "-m", "model")
	rows, in := Must(source.StdoutPipe()), Must(tool.StdinPipe())
	Must(tool.StdoutPipe()) // never read
	Check(source.Start())
	Check(tool.Start())
	// The wait only decides when to look: a slow machine takes less, never more.
	time.AfterFunc(3*time.Second, func() { _ = tool.Process.Kill() })
	taken, _ := io.Copy(in, rows)
	_, _ = source.Process.Kill(), tool.Wait()
	if _ = source.Wait(); taken > 4<<20 {
		t.Errorf("the tool took %d bytes while it could write none", taken)
	}
}
