//go:build unix

package cli_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestEnvKeepsAllItsFilesOnANamedVolumeWhateverItsModes(t *testing.T) {
	r := rig.Start(t, "")
	disk, volume := t.TempDir(), filepath.Join(t.TempDir(), "volume")
	rig.NoError(t, os.Symlink(disk, volume))
	for range 2 {
		out := rig.Exits(t, rig.Command(t, "env", "--url", r.URL, "--format=json", "--state-dir", volume), 0)
		rig.Lacks(t, out, "warning", disk)
		for _, name := range []string{"MOCKMAIL_HOOK_DIR", "MOCKMAIL_CLIENT_DIR"} {
			rig.Equal(t, filepath.Dir(rig.Reply{T: t, Body: out}.At(name)), volume)
		}
		// Kubernetes does this to a volume at each start of a pod that has an fsGroup.
		rig.NoError(t, filepath.WalkDir(disk, func(path string, _ fs.DirEntry, _ error) error {
			return os.Chmod(path, 0o775)
		}))
	}
}
