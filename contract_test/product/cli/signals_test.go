//go:build unix

package cli_test

import (
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// through has other programs start a command, which is their last arguments.
func through(cmd *exec.Cmd, words ...string) *exec.Cmd {
	cmd.Path, cmd.Args = rig.Must(exec.LookPath(words[0])), slices.Concat(words, cmd.Args)
	return cmd
}

func underNohup(cmd *exec.Cmd) *exec.Cmd {
	return through(cmd, "sh", "-c", `trap "" HUP; exec "$@"`, "sh")
}

// undoNohup lets the commands of a test hear SIGHUP even if the tests themselves run under nohup.
func undoNohup() {
	if signal.Ignored(syscall.SIGHUP) {
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	}
}

func closedPipe(t *testing.T) *os.File {
	reader, writer, err := os.Pipe()
	rig.NoError(t, err)
	rig.NoError(t, reader.Close())
	t.Cleanup(func() { _ = writer.Close() })
	return writer
}

func TestServeUnderNohupOutlastsAHangup(t *testing.T) {
	t.Parallel()
	p := rig.Serve(t, underNohup(rig.Command(t, "--scenario", rig.BaseFile())))
	rig.NoError(t, p.Cmd.Process.Signal(syscall.SIGHUP))
	rig.Equal(t, p.RoundTrip(rig.SmallCSV), rig.SmallResult)
	p.Stop(syscall.SIGTERM)
}

func TestRunPassesAHangupOnButNotUnderNohup(t *testing.T) {
	t.Parallel()
	undoNohup()
	cmd := underRun(t).cmd
	rig.NoError(t, cmd.Process.Signal(syscall.SIGHUP))
	rig.Fails(t, cmd.Wait(), "exit status 129")
	rig.Exits(t, underNohup(rig.Command(t, "run", "--", "sh", "-c", "kill -HUP $PPID $$")), 0)
}

func TestServeOutlastsTheReaderOfItsOutput(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "--scenario", rig.BaseFile(), "--state-dir", nowhere) // for a line on standard error
	cmd.Stdout, cmd.Stderr = closedPipe(t), closedPipe(t)
	r := startReady(t, cmd)
	rig.Equal(t, r.RoundTrip(rig.SmallCSV), rig.SmallResult)
	stop(t, cmd)
}

func TestRunOutlastsTheReaderOfItsOutputButItsCommandDoesNot(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "run", "--verbose", "--report", "report.json", "--", "sh", "-c", "echo lost; exit 3")
	cmd.Stdout, cmd.Stderr = closedPipe(t), closedPipe(t)
	rig.Fails(t, cmd.Run(), "exit status 141")
	rig.Contains(t, string(rig.Must(os.ReadFile(filepath.Join(cmd.Dir, "report.json")))), `"exit_code":141`)
}
