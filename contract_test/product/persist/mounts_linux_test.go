//go:build interop

package persist_test

import (
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// mounted runs a script in a namespace of the server's own, with the folder as $0.
func (h home) mounted(script string) []string {
	return []string{"unshare", "--map-root-user", "--mount", "sh", "-c", script + ` && exec "$@"`, h.path}
}

func TestInteropAReadOnlyFolderIsRefused(t *testing.T) {
	h := newHome(t)
	h.serve(often).stop()
	readOnly := h.mounted(`mount --bind "$0" "$0" && mount -o remount,bind,ro "$0"`)
	rig.Contains(t, rig.Exits(t, through(h.command(often), readOnly...), 1),
		h.path, "read-only file system", "name a folder that this user can read and write")
}

func TestInteropDeletingASandboxMakesRoomOnAFullDisk(t *testing.T) {
	h := newHome(t)
	s := start(t, through(h.command(often), h.mounted(`mkdir "$0" && mount -t tmpfs -o size=256k none "$0"`)...))
	box := s.Sandbox("")
	box.Control("PUT", "/qas/files/incoming/list.csv", "email\r\n"+strings.Repeat("a@example.com\r\n", 30_000)).OK(201)
	rig.Contains(t, s.says(), "cannot save to "+h.path, "no space left on device")
	box.Control("DELETE", "", "").OK(204)
	rig.Contains(t, s.says(), "works again")
	s.stop()
}
