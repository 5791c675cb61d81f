//go:build unix

package persist_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const (
	often     = "10ms"
	onlyAtEnd = "1h"
	sandboxes = "/_mockmail/v1/sandboxes"
)

// home is a folder to persist in, which is not there yet.
type home struct {
	t    *testing.T
	path string
}

func newHome(t *testing.T) home {
	t.Parallel()
	return home{t, filepath.Join(t.TempDir(), "data")}
}

// command saves at the given interval, or without one, at the usual one.
func (h home) command(every string, args ...string) *exec.Cmd {
	cmd := rig.Command(h.t, append([]string{"serve", "--persist", h.path}, args...)...)
	cmd.Env = append(cmd.Env, "MOCKMAIL_TEST_SAVE_EVERY="+every)
	return cmd
}

// server is a quiet one, whose standard error can be read while it runs.
type server struct {
	*rig.Rig
	cmd    *exec.Cmd
	stderr *bufio.Reader
}

func (h home) serve(every string, args ...string) *server {
	h.t.Helper()
	return start(h.t, h.command(every, args...))
}

func start(t *testing.T, cmd *exec.Cmd) *server {
	t.Helper()
	cmd.Env = append(cmd.Env, "MOCKMAIL_ATTACHED=true", "MOCKMAIL_QUIET=true", "TMPDIR="+t.TempDir())
	rig.Must(cmd.StdinPipe())
	s, out := &server{cmd: cmd, stderr: bufio.NewReader(rig.Must(cmd.StderrPipe()))}, rig.Must(cmd.StdoutPipe())
	rig.NoError(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() })
	var at struct{ HTTP, SFTP, SMTP string }
	if json.NewDecoder(out).Decode(&at) != nil {
		t.Fatalf("it did not start: %s", rig.Must(io.ReadAll(s.stderr)))
	}
	s.Rig = rig.Attach(t, &mockmail.Server{URL: at.HTTP, SFTPAddr: at.SFTP, SMTPAddr: at.SMTP})
	return s
}

func (s *server) end(signal os.Signal) (code int, stderr string) {
	rig.NoError(s.T, s.cmd.Process.Signal(signal))
	stderr = string(rig.Must(io.ReadAll(s.stderr)))
	_ = s.cmd.Wait()
	return s.cmd.ProcessState.ExitCode(), stderr
}

func (s *server) stop() {
	s.T.Helper()
	code, stderr := s.end(syscall.SIGTERM)
	rig.Equal(s.T, stderr, "")
	rig.Equal(s.T, code, 0)
}

func (s *server) kill() {
	s.T.Helper()
	_, stderr := s.end(syscall.SIGKILL)
	rig.Equal(s.T, stderr, "")
}

func (s *server) says() string { return rig.Must(s.stderr.ReadString('\n')) }

// again is a sandbox of an earlier server, with the credentials that it had there.
func (s *server) again(box *rig.Rig) *rig.Rig {
	same := *box
	same.Server, same.Client = s.Server, s.Client
	return &same
}

func (s *server) lacks(box *rig.Rig) {
	s.T.Helper()
	s.again(box).Control("GET", "", "").OK(404)
}

// through has another program run the command.
func through(cmd *exec.Cmd, words ...string) *exec.Cmd {
	cmd.Path, cmd.Args = rig.Must(exec.LookPath(words[0])), append(words, cmd.Args...)
	return cmd
}

func (h home) file(name string) string { return filepath.Join(h.path, name) }

func (h home) write(name, content string) {
	rig.NoError(h.t, os.MkdirAll(h.path, 0o700))
	rig.NoError(h.t, os.WriteFile(h.file(name), []byte(content), 0o600))
}

// saved is a sandbox's file, or empty.
func (h home) saved(box *rig.Rig) string {
	content, _ := os.ReadFile(h.file(box.ID() + ".zip"))
	return string(content)
}

// awaitSave returns when a sandbox's file has the text in it, which works since it is not compressed.
func (h home) awaitSave(box *rig.Rig, text string) {
	h.t.Helper()
	until(h.t, func() bool { return strings.Contains(h.saved(box), text) })
}

// files tells each one's size and time, by name.
func (h home) files() map[string]string {
	files := map[string]string{}
	for _, entry := range rig.Must(os.ReadDir(h.path)) {
		if info, err := entry.Info(); err == nil {
			files[entry.Name()] = fmt.Sprint(info.Size(), info.ModTime())
		}
	}
	return files
}

// refuses asserts a start that fails with the words and changes no file.
func (h home) refuses(args []string, words ...string) {
	h.t.Helper()
	before := h.files()
	rig.Contains(h.t, rig.Exits(h.t, h.command(often, args...), 1), words...)
	rig.Equal(h.t, h.files(), before)
}

// until polls for what nothing announces.
func until(t *testing.T, holds func() bool) {
	t.Helper()
	ticker := time.NewTicker(time.Millisecond)
	defer ticker.Stop()
	for began := time.Now(); !holds(); <-ticker.C {
		if time.Since(began) > time.Minute {
			t.Fatal("it did not happen within a minute")
		}
	}
}

func number(text string) int { return rig.Must(strconv.Atoi(text)) }

func clockOf(box *rig.Rig) time.Time {
	return rig.Must(time.Parse(time.RFC3339Nano, box.Get("/clock").At("now")))
}
