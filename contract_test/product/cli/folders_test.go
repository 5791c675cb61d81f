//go:build unix

package cli_test

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const (
	// nowhere is a folder that not even root can make.
	nowhere      = "/dev/null/folder"
	stateWarning = "mockmail: warning: cannot use the state folder"
)

// soon waits for something that a process does to a folder, of which nothing else tells.
func soon(t *testing.T, what string, happened func() bool) {
	t.Helper()
	look, patience := time.Tick(5*time.Millisecond), time.After(30*time.Second)
	for !happened() {
		select {
		case <-look:
		case <-patience:
			t.Fatal("in vain: waiting for", what)
		}
	}
}

// startReady starts a server whose log cannot be read, and learns its addresses from a ready file.
func startReady(t *testing.T, cmd *exec.Cmd) *rig.Rig {
	t.Helper()
	ready := filepath.Join(cmd.Dir, "ready.json")
	cmd.Env = append(cmd.Env, "MOCKMAIL_READY_FILE="+ready)
	rig.NoError(t, cmd.Start())
	var at struct{ HTTP, SFTP string }
	soon(t, "the ready file", func() bool {
		content, _ := os.ReadFile(ready)
		return json.Unmarshal(content, &at) == nil
	})
	return rig.Attach(t, &mockmail.Server{URL: at.HTTP, SFTPAddr: at.SFTP})
}

func stop(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	rig.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	rig.NoError(t, cmd.Wait())
}

// keysOf has a quiet server use all its keys, and returns the public ones and what it has printed.
func keysOf(t *testing.T, cmd *exec.Cmd) (ca, dkim, printed string) {
	t.Helper()
	var out strings.Builder
	cmd.Env = append(cmd.Env, "MOCKMAIL_QUIET=true", "MOCKMAIL_SCENARIO=frozen")
	cmd.Stdout, cmd.Stderr = &out, &out
	r := startReady(t, cmd)
	rig.Equal(t, r.RoundTrip(rig.SmallCSV), rig.SmallResult)
	ca, dkim = r.Do("GET", "/_mockmail/ca.pem", "").OK(200).Body, r.Get("/sp247/dkim").Body
	rig.Equal(t, r.Get("/sp247/dkim").Body, dkim)
	stop(t, cmd)
	return ca, dkim, out.String()
}

func TestAStateFolderThatCannotBeMadeGivesOneWarning(t *testing.T) {
	t.Parallel()
	given, byDefault := rig.Command(t, "--state-dir", nowhere), rig.Command(t)
	byDefault.Env = append(byDefault.Env, "MOCKMAIL_STATE_DIR=", "XDG_CACHE_HOME="+nowhere, "HOME="+nowhere)
	for _, cmd := range []*exec.Cmd{given, byDefault} {
		_, _, printed := keysOf(t, cmd)
		rig.Contains(t, printed, stateWarning, "/dev/null")
		rig.Equal(t, strings.Count(printed, "\n"), 1)
	}
}

func TestKeysThatCannotBeReadAreLeftAloneAndTheOthersAreUsed(t *testing.T) {
	t.Parallel()
	state := t.TempDir()
	ca, dkim, printed := keysOf(t, rig.Command(t, "--state-dir", state))
	rig.Equal(t, printed, "")
	// Not even root can read a link that leads to itself, or one that leads nowhere.
	links := map[string]string{"dkim_rsa.pem": "dkim_rsa.pem", "ssh_host_ecdsa.pem": "gone"}
	for name, target := range links {
		rig.NoError(t, os.Remove(filepath.Join(state, name)))
		rig.NoError(t, os.Symlink(target, filepath.Join(state, name)))
	}
	sameCA, otherDKIM, printed := keysOf(t, rig.Command(t, "--state-dir", state))
	rig.Equal(t, []bool{sameCA == ca, otherDKIM == dkim}, []bool{true, false})
	rig.Contains(t, printed, stateWarning, "ssh_host_ecdsa.pem")
	rig.Equal(t, strings.Count(printed, "\n"), 1)
	for name, target := range links {
		rig.Equal(t, rig.Must(os.Readlink(filepath.Join(state, name))), target)
	}
}

func TestRunAndEnvNeedOnlyOneFolderThatCanBeWritten(t *testing.T) {
	r := rig.Start(t, "")
	with := func(temp, state string, args ...string) *exec.Cmd {
		cmd := rig.Command(t, args...)
		cmd.Env = append(cmd.Env, "TMPDIR="+temp, "MOCKMAIL_STATE_DIR="+state)
		return cmd
	}
	good := t.TempDir()
	run := []string{"run", "--", "sh", "-c", `test -s "$MOCKMAIL_CA_FILE" && echo "$MOCKMAIL_CA_FILE"`}
	rig.Contains(t, rig.Exits(t, with(nowhere, good, run...), 0), good+"/mockmail-run-")
	rig.Contains(t, rig.Exits(t, with(good, nowhere, run...), 0), good+"/mockmail-run-", stateWarning)
	rig.Equal(t, len(rig.Must(filepath.Glob(good+"/mockmail-run-*"))), 0)

	env := []string{"env", "--url", r.URL}
	rig.Contains(t, rig.Exits(t, with(nowhere, good, env...), 0), good+"/client-")
	rig.Contains(t, rig.Exits(t, with(good, nowhere, env...), 0), good+"/mockmail-env-", "warning")
	for _, args := range [][]string{run, env} {
		rig.Contains(t, rig.Exits(t, with(nowhere, nowhere, args...), 1),
			"cannot write the files that the settings name", "TMPDIR", "--state-dir")
	}
}

func TestAnIdleServerSweepsWhatAKilledRunHasLeft(t *testing.T) {
	t.Parallel()
	temp := t.TempDir()
	killed, next := rig.Command(t, "run", "--", "sh", "-c", "echo; read line"), rig.Command(t)
	killed.Env, next.Env = append(killed.Env, "TMPDIR="+temp), append(next.Env, "TMPDIR="+temp)
	rig.Must(killed.StdinPipe())
	output := bufio.NewReader(rig.Must(killed.StdoutPipe()))
	rig.NoError(t, killed.Start())
	rig.Must(output.ReadString('\n'))
	rig.NoError(t, killed.Process.Kill())
	rig.Fails(t, killed.Wait(), "killed")
	rig.Equal(t, len(rig.Must(os.ReadDir(temp))), 1)

	p := rig.Serve(t, next)
	soon(t, "the sweep", func() bool { return len(rig.Must(os.ReadDir(temp))) == 0 })
	p.Stop(syscall.SIGTERM)
}

func TestAStaleReadyFileIsGoneBeforeAScenarioIsFetched(t *testing.T) {
	t.Parallel()
	ready := rig.WriteFile(t, filepath.Join(t.TempDir(), "ready.json"), "{}")
	seen := make(chan error, 1)
	source := rig.Listen(t, func(int, rig.Reply) int {
		_, err := os.Stat(ready)
		seen <- err
		return 404
	})
	cmd := rig.Command(t, "--ready-file", ready, "--scenario", source.URL)
	rig.Exits(t, cmd, 1)
	rig.Equal(t, os.IsNotExist(<-seen), true)
}
