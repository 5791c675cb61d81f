//go:build unix

package cli_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func snapshotPath(t *testing.T) string { return filepath.Join(t.TempDir(), "saved.zip") }

func contentOf(path string) string { return string(rig.Must(os.ReadFile(path))) }

func TestSaveWritesAPrivateFileThatRestoreMakesASandboxOf(t *testing.T) {
	t.Parallel()
	r, file := rig.Another(t, ""), filepath.Join(t.TempDir(), "not yet", "a.zip")
	box := r.SandboxWith("name=frozen&label=checkout", "")
	id := box.Send("jo@example.com")
	rig.Contains(t, says(r, 0, "save", "--sandbox", box.ID(), file), "mockmail open '"+file+"'")
	rig.Equal(t, rig.Must(os.Stat(file)).Mode().Perm(), 0o600)

	copied := r.For(jsonOf(r, "restore", file).Has(`{"label":"checkout"}`))
	copied.Message(id).Has(`{"to":"jo@example.com"}`)
	rig.Contains(t, says(r, 0, "restore", "--label=again", file), "Label again", "surenotify.api_key ")
	rig.Contains(t, says(r, 1, "restore", "--keep-credentials", file), "taken")
	rig.Contains(t, says(r, 1, "restore", "--only=basket", file), `no sandbox "basket"`)
	says(r, 0, "sandbox", "delete", box.ID())
	rig.Contains(t, says(r, 0, "restore", "--keep-credentials", file), "ID "+box.ID(), box.Login.SurenotifyKey)

	// Only a typed flag replaces a sandbox.
	exported := against(r, "restore", file)
	exported.Env = append(exported.Env, "MOCKMAIL_SANDBOX=default")
	rig.Exits(t, exported, 0)
	r.Get("/messages").Has(`{"total":0}`)
	jsonOf(r, "restore", "--sandbox=default", file).Has(`{"id":"default","counts":{"messages":1}}`)
	says(r, 80, "restore", "--sandbox=", file)
	says(r, 80, "restore", "--sandbox=default", "--label=a", file)
}

func TestASnapshotGoesThroughAPipeToAServerWithAToken(t *testing.T) {
	t.Parallel()
	from, to := rig.Another(t, ""), rig.Another(t, "", func(o *mockmail.Options) { o.Token = "secret" })
	from.Send("jo@example.com")
	restore := against(to, "restore", "--json", "--token=secret", "-")
	restore.Stdin = strings.NewReader(rig.Exits(t, against(from, "save", "-"), 0))
	rig.Contains(t, rig.Exits(t, restore, 0), `"messages":1`)
	rig.Contains(t, says(to, 1, "save", snapshotPath(t)), "needs its token")
}

func TestAHeldSandboxIsListedAsSuchAndSendsOnRelease(t *testing.T) {
	t.Parallel()
	r, file := rig.Another(t, ""), snapshotPath(t)
	receiver := r.Hooks(nil)
	r.Send("jo@example.com")
	says(r, 0, "save", file)
	id := jsonOf(r, "restore", "--hold", "--label=copy", file).At("id")
	says(r, 0, "advance", "--sandbox", id, "1m")
	rig.Contains(t, says(r, 0, "sandbox", "list"), "copy (callbacks held)\n")
	receiver.Saw("event", "")
	rig.Contains(t, says(r, 0, "release", "--sandbox", id), "no longer held")
	receiver.Saw("event", "delivery")
	rig.Lacks(t, says(r, 0, "sandbox", "list"), "held")
}

func TestASaveThatFailsLeavesTheOldFileAndNoOther(t *testing.T) {
	t.Parallel()
	r, file := rig.Another(t, ""), rig.WriteFile(t, snapshotPath(t), "old")
	rig.Contains(t, says(r, 1, "save", "--sandbox=gone", file), `there is no sandbox "gone"`)
	rig.Contains(t, says(r, 1, "save", filepath.Dir(file)), "not the name of a plain file")
	cutting := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if strings.HasSuffix(request.URL.Path, "/snapshot") {
			w.Header().Set("Content-Type", "application/zip")
			w.Header().Set("Content-Length", "1000")
			_, _ = io.WriteString(w, "PK")
		}
	}))
	defer cutting.Close()
	rig.Contains(t, rig.Exits(t, rig.Command(t, "save", "--url", cutting.URL, file), 1), "cut short")
	rig.Equal(t, contentOf(file), "old")
	rig.Equal(t, len(rig.Must(os.ReadDir(filepath.Dir(file)))), 1)
}
