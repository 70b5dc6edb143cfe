package test

import (
	"bufio"
	"context"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	. "dmkit/internal/testkit"
)

// start starts a tool in dir. The deadline only turns a hang into a failure.
func start(t *testing.T, dir string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir = dir
	return cmd
}

func TestMonitorAnswersRowByRow(t *testing.T) {
	dir := t.TempDir()
	run(t, dir, `printf 'r a 50\nr b 50\n' | dm-fit --alpha0 1000 > model`)
	for _, threads := range []string{"-j1", "-j3"} {
		cmd := start(t, dir, "dm-evalue", "-m", "model", "--stop", threads)
		in, out := Must(cmd.StdinPipe()), bufio.NewScanner(Must(cmd.StdoutPipe()))
		Check(cmd.Start())
		expect := func(sent, prefix string) {
			Must(fmt.Fprint(in, sent))
			if !out.Scan() || !strings.HasPrefix(out.Text(), prefix) {
				t.Fatalf("after %q: got %q, want %q", sent, out.Text(), prefix)
			}
		}
		expect("1 a 5\n", "row\t")
		expect("1 b 5\n2 a 4\n", "1\t10\t")
		expect("2 b 7\n3 a 9000\n3 b", "2\t11\t")
		expect(" 1\n4 a 1\n", "3\t9001\t")
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 3 { // with its input still open
			t.Fatalf("exit status %d, want 3", cmd.ProcessState.ExitCode())
		}
	}
}
