//go:build interop

package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const readOnly = `mount --bind "$TMPDIR" "$TMPDIR" && mount -o remount,bind,ro "$TMPDIR"`

// mounted is a server with mounts of its own, which a script makes.
func mounted(t *testing.T, script, temp, state string) *exec.Cmd {
	cmd := rig.Command(t, "--state-dir", state, "--scenario=frozen")
	cmd.Env = append(cmd.Env, "TMPDIR="+temp)
	return through(cmd, "unshare", "--map-root-user", "--mount", "sh", "-c", script+` && exec "$@"`, "sh")
}

func TestInteropAServerWorksWithEveryFolderReadOnly(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	ca, dkim, _ := keysOf(t, rig.Command(t, "--state-dir", folder))
	sameCA, sameDKIM, printed := keysOf(t, mounted(t, readOnly, folder, folder))
	rig.Equal(t, []string{sameCA, sameDKIM, printed}, []string{ca, dkim, ""})

	rig.NoError(t, os.Remove(filepath.Join(folder, "dkim_rsa.pem")))
	sameCA, _, printed = keysOf(t, mounted(t, readOnly, folder, folder))
	rig.Equal(t, sameCA, ca)
	rig.Contains(t, printed, stateWarning, "read-only file system")
}

func TestInteropAFullDiskIs507(t *testing.T) {
	t.Parallel()
	p := rig.Serve(t, mounted(t, `mount -t tmpfs -o size=256k none "$TMPDIR"`, t.TempDir(), t.TempDir()))
	list := "email\r\n" + strings.Repeat("a@example.com\r\n", 100_000)
	rig.Contains(t, p.Control("PUT", "/qas/files/incoming/list.csv", list).OK(507).Body, "no space left on device")
	rig.Fails(t, p.SFTP().Put("incoming/list.csv", list), "no space left on device")
	p.Found("qas-spool-full", "no space left on device")
	rig.Equal(t, p.RoundTrip(rig.SmallCSV), rig.SmallResult)
	p.Stop(syscall.SIGTERM)
}

func TestInteropKeysThatTheUserMayNotReadStayAsTheyAre(t *testing.T) {
	t.Parallel()
	state := t.TempDir()
	ca, _, _ := keysOf(t, rig.Command(t, "--state-dir", state))
	for _, barred := range []string{state, filepath.Join(state, "ca_with_key.pem")} {
		rig.NoError(t, os.Chmod(barred, 0))
		// In a namespace that maps no user, even root is held to a file's mode.
		otherCA, _, printed := keysOf(t, through(rig.Command(t, "--state-dir", state), "unshare", "--user"))
		rig.NoError(t, os.Chmod(barred, 0o700))
		rig.Equal(t, otherCA == ca, false)
		rig.Contains(t, printed, stateWarning, "permission denied")
	}
	sameCA, _, _ := keysOf(t, rig.Command(t, "--state-dir", state))
	rig.Equal(t, sameCA, ca)
}

func TestInteropServersWithOneProcessIDSpareEachOthersSpools(t *testing.T) {
	t.Parallel()
	const list = "/qas/files/incoming/list.csv"
	temp := t.TempDir()
	var servers []*rig.Process
	for range 2 {
		cmd := rig.Command(t, "--scenario=frozen")
		cmd.Env = append(cmd.Env, "TMPDIR="+temp)
		p := rig.Serve(t, through(cmd, "unshare", "--map-root-user", "--pid", "--kill-child"))
		p.Control("PUT", list, rig.SmallCSV).OK(201)
		servers = append(servers, p)
	}
	for _, p := range servers {
		rig.Equal(t, p.Get(list).Body, rig.SmallCSV)
	}
}
