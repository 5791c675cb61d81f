//go:build interop

package clients_test

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// The tests in ../run are not root only inside a user namespace.
// If this one is run by root, it is nobody to the kernel too.
func TestInteropIsolationWorksForAUserWhoIsNotRoot(t *testing.T) {
	t.Parallel()
	dir := rig.Must(os.MkdirTemp("", "mockmail-nobody-"))
	defer os.RemoveAll(dir)
	rig.NoError(t, os.Chmod(dir, 0o777))
	binary := filepath.Join(dir, "mockmail")
	outside(t, "install", "-m755", rig.Binary(), binary)

	const enclose = `ip link set lo up && exec "$@"` // so that even a broken isolation reaches nobody
	id := strconv.Itoa(os.Geteuid())
	words := []string{"unshare", "--map-root-user", "--net", "sh", "-c", enclose, "sh", "unshare", "--map-user=" +
		id, "--map-group=" + id}
	if id == "0" {
		id = "4242"
		words = []string{
			"unshare", "--net", "sh", "-c", enclose, "sh", "setpriv",
			"--reuid=" + id, "--regid=" + id, "--clear-groups",
		}
	}
	const script = `id -u; env -i curl -q -sS ` +
		`'https://api2.qasemail.qas.com/v2/validity/jo@example.com?timeout=5&key=test-key'`
	out := outside(t, append(words, binary, "run", "--isolate", "--state-dir", dir, "--", "sh", "-c", script)...)
	rig.Contains(t, out, id+"\n"+`{"address":"jo@example.com","result":"verified"}`)
}
