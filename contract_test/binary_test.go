package contract_test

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

// binary is the command as go install makes it, or the one that MOCKMAIL_TEST_BINARY names.
var binary = sync.OnceValue(func() string {
	if path := os.Getenv("MOCKMAIL_TEST_BINARY"); path != "" {
		return path
	}
	install := exec.Command("go", "install", "../cmd/mockmail")
	install.Env = append(os.Environ(), "GOBIN="+scratch)
	if out, err := install.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v: %s", err, out))
	}
	return must(exec.LookPath(filepath.Join(scratch, "mockmail")))
})

// command runs the binary in an empty folder, on free ports.
func command(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), binary(), args...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), "MOCKMAIL_STATE_DIR="+filepath.Join(scratch, "state"),
		"MOCKMAIL_HTTP_PORT=0", "MOCKMAIL_HTTPS_PORT=0", "MOCKMAIL_SFTP_PORT=0", "MOCKMAIL_SMTP_PORT=0")
	return cmd
}

// exits asserts a command's exit code, and returns what it printed.
func exits(t *testing.T, cmd *exec.Cmd, code int) string {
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

// process is the binary, serving.
type process struct {
	*rig
	cmd    *exec.Cmd
	output *bufio.Reader
	stderr bytes.Buffer
}

// serve starts a command that logs JSON, and learns its addresses from the first line.
func serve(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{cmd: cmd}
	cmd.Env, cmd.Stderr = append(cmd.Env, "MOCKMAIL_LOG_FORMAT=json"), &p.stderr
	p.output = bufio.NewReader(must(cmd.StdoutPipe()))
	noError(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Wait()
		lacks(t, p.stderr.String(), "DATA RACE")
	})
	var started struct {
		Addresses struct{ HTTP, HTTPS, SFTP, SMTP string }
	}
	if line, _ := p.output.ReadBytes('\n'); json.Unmarshal(line, &started) != nil {
		_ = cmd.Wait()
		t.Fatalf("it did not start: %s%s", line, &p.stderr)
	}
	at := started.Addresses
	p.rig = attach(t, &mockmail.Server{URL: at.HTTP, HTTPSURL: at.HTTPS, SFTPAddr: at.SFTP, SMTPAddr: at.SMTP})
	return p
}

// stop signals the process, asserts a clean exit, and returns the rest of its output.
func (p *process) stop(signal os.Signal) string {
	p.t.Helper()
	noError(p.t, p.cmd.Process.Signal(signal))
	rest := must(io.ReadAll(p.output))
	noError(p.t, p.cmd.Wait())
	return string(rest)
}
