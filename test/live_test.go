package test

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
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

func TestLogOutlivesSignals(t *testing.T) {
	dir := t.TempDir()
	run(t, dir, `printf 'r a 50\nr b 50\n' | dm-fit --alpha0 1000 > model`)
	signal.Notify(make(chan os.Signal, 1), os.Interrupt) // or the tool may inherit that it is ignored
	defer signal.Reset(os.Interrupt)
	const rows = 40000 // far more than a pipe and the tool hold
	var input strings.Builder
	for row := range rows {
		fmt.Fprintf(&input, "%d\ta\t5\n%[1]d\tb\t6\n", row)
	}
	Check(os.WriteFile(filepath.Join(dir, "input"), []byte(input.String()), 0o600))
	run(t, dir, "dm-evalue -q -m model input > whole")

	for log, unpack := range map[string]string{"log": "cat", "log.gz": "gzip -dc"} {
		for _, sig := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
			cmd := start(t, dir, "dm-evalue", "-j1", "-m", "model", "-o", log)
			in := Must(cmd.StdinPipe())
			Check(cmd.Start())
			Must(fmt.Fprint(in, input.String()))
			Check(cmd.Process.Signal(sig))
			_ = cmd.Wait()
			if status, _ := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != sig {
				t.Errorf("%s: the tool ends with %v after %v", log, cmd.ProcessState, sig)
			}
			run(t, dir, unpack+" "+log+" > kept; rm "+log+
				"; lines=$(wc -l < kept); test $lines -gt 1000; head -n $lines whole | cmp - kept")
		}
	}
}
