//go:build interop && linux

// Package asroot_test has the tests of mockmail run that need root, since their programs become another user.
// Each run is in a network namespace that has only loopback.
package asroot_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

const target = "https://api2.qasemail.qas.com/v2/validity/jo@example.com?timeout=5&key=test-key"

// asNobody is mockmail run with a command that becomes nobody, under a umask that gives other users nothing.
func asNobody(t *testing.T, flags string, command ...string) *exec.Cmd {
	cmd := rig.Command(t, slices.Concat([]string{"run"}, strings.Fields(flags),
		strings.Fields("-- setpriv --reuid 65534 --regid 65534 --clear-groups"), command)...)
	cmd.Path, cmd.Dir = rig.Must(exec.LookPath("unshare")), "/"
	cmd.Args = append([]string{"unshare", "--net", "sh", "-c", `ip link set lo up && umask 077 && exec "$@"`, "sh"},
		cmd.Args...)
	cmd.Env = append(cmd.Env, "PATH=/usr/sbin:/usr/bin:/sbin:/bin:"+os.Getenv("PATH"),
		"HOME=/nonexistent", "TMPDIR=/tmp")
	return cmd
}

var clients = map[string][]string{
	"Node":   {"node", "-e", "fetch(process.argv[1]).then((r) => r.text()).then(console.log)", target},
	"Python": {"python3", "-c", "import httpx, sys; print(httpx.get(sys.argv[1]).text)", target},
	"Ruby":   {"ruby", "-rnet/http", "-e", "puts Net::HTTP.get(URI(ARGV[0]))", target},
	"Perl":   {"perl", "-MLWP::Simple", "-e", "print get($ARGV[0]) // die", target},
	"PHP":    {"sh", "-c", `echo '<?php echo file_get_contents($argv[1]);' | php -- "$0"`, target},
	"curl":   {"curl", "-q", "-sS", target},
}

func TestInteropAProgramIsSteeredAsAnotherUser(t *testing.T) {
	for name, command := range clients {
		for _, flag := range []string{"", "--isolate"} {
			t.Run(name+" "+flag, func(t *testing.T) {
				t.Parallel()
				rig.Contains(t, rig.Exits(t, asNobody(t, "--fail-on warning "+flag, command...), 0), "verified")
			})
		}
	}
}

func TestInteropAProgramThatCannotEnterTheTemporaryFolderStartsAndReachesNoVendor(t *testing.T) {
	t.Parallel()
	cmd := asNobody(t, "", clients["Node"]...)
	cmd.Env = append(cmd.Env, "TMPDIR="+t.TempDir())
	rig.Contains(t, rig.Exits(t, cmd, 1), "this connection to a vendor is refused", "hook-not-loaded", "TMPDIR")
}

func TestInteropAnotherUserCanReadNoSecretAndWriteNothing(t *testing.T) {
	t.Parallel()
	own := t.TempDir()
	const look = `set -- "$MOCKMAIL_CLIENT_DIR" "$MOCKMAIL_HOOK_DIR" "$MOCKMAIL_CLIENT_DIR/../../private"
		echo "table: $(grep -c ^route "$1/steering.tsv")"
		echo "secrets: [$(grep -rlsE 'hunter2|mockmail:[A-Z2-7]{20}|PRIVATE KEY' "$@")]"
		echo "writable: [$(find "$@" "$1/.." "$1/../.." -writable 2>/dev/null)]"
		ls "$1/.." "$1/../.." 2>&1 | grep -c denied`
	cmd := asNobody(t, "--token hunter2", "sh", "-c", look)
	cmd.Env = append(cmd.Env, "https_proxy=http://jo:hunter2@127.0.0.1:1",
		"WGETRC="+rig.WriteFile(t, filepath.Join(own, "wgetrc"), "password = hunter2\nuse_proxy = on"),
		"CURL_CA_BUNDLE="+rig.WriteFile(t, filepath.Join(own, "with-key.pem"),
			"-----BEGIN EC PRIVATE KEY-----\nhunter2\n-----END EC PRIVATE KEY-----\n"))
	out := rig.Exits(t, cmd, 0)
	rig.Contains(t, out, "secrets: []\nwritable: []\n2\n")
	rig.Lacks(t, out, "table: 0", "table: \n")
}
