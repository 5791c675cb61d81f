package rig

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/mockmail/mockmail"
)

// Binary is the command as go install makes it, or the one that MOCKMAIL_TEST_BINARY names.
var Binary = sync.OnceValue(func() string {
	if path := os.Getenv("MOCKMAIL_TEST_BINARY"); path != "" {
		return path
	}
	install := exec.Command("go", "install", InRepo("cmd/mockmail"))
	install.Env = append(os.Environ(), "GOBIN="+Scratch)
	if out, err := install.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v: %s", err, out))
	}
	return Must(exec.LookPath(filepath.Join(Scratch, "mockmail")))
})

// Command runs the binary in an empty folder, on free ports.
func Command(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), Binary(), args...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), "MOCKMAIL_STATE_DIR="+filepath.Join(Scratch, "state"),
		"MOCKMAIL_HTTP_PORT=0", "MOCKMAIL_HTTPS_PORT=0", "MOCKMAIL_SFTP_PORT=0", "MOCKMAIL_SMTP_PORT=0")
	return cmd
}

// Exits asserts a command's exit code, and returns what it printed.
func Exits(t *testing.T, cmd *exec.Cmd, code int) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if exit := new(exec.ExitError); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	if got := cmd.ProcessState.ExitCode(); got != code {
		t.Fatalf("%q exits with %d, want %d:\n%s", cmd.Args, got, code, out)
	}
	return string(out)
}

// Process is the binary, serving.
type Process struct {
	*Rig
	Cmd    *exec.Cmd
	Output *bufio.Reader
	stderr bytes.Buffer
}

// Serve starts a command that logs JSON, and learns its addresses from the first line.
func Serve(t *testing.T, cmd *exec.Cmd) *Process {
	t.Helper()
	p := &Process{Cmd: cmd}
	cmd.Env, cmd.Stderr = append(cmd.Env, "MOCKMAIL_LOG_FORMAT=json"), &p.stderr
	p.Output = bufio.NewReader(Must(cmd.StdoutPipe()))
	NoError(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Wait()
		Lacks(t, p.stderr.String(), "DATA RACE")
	})
	var started struct {
		Addresses struct{ HTTP, HTTPS, SFTP, SMTP, SMTPS string }
	}
	if line, _ := p.Output.ReadBytes('\n'); json.Unmarshal(line, &started) != nil {
		_ = cmd.Wait()
		t.Fatalf("it did not start: %s%s", line, &p.stderr)
	}
	at := started.Addresses
	p.Rig = Attach(t, &mockmail.Server{
		URL: at.HTTP, HTTPSURL: at.HTTPS, SFTPAddr: at.SFTP, SMTPAddr: at.SMTP, SMTPSAddr: at.SMTPS,
	})
	return p
}

// Stop signals the process, asserts a clean exit, and returns the rest of its output.
func (p *Process) Stop(signal os.Signal) string {
	p.T.Helper()
	NoError(p.T, p.Cmd.Process.Signal(signal))
	rest := Must(io.ReadAll(p.Output))
	NoError(p.T, p.Cmd.Wait())
	return string(rest)
}
