package cli_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func scenarioFile(t *testing.T, text string) string {
	return rig.WriteFile(t, filepath.Join(t.TempDir(), "scenario.yaml"), text)
}

const (
	namesMine = "mailboxes: [{match: a@example.com, name: mine, timeline: [{do: bounce}]}]"
	likesMine = "mailboxes:\n  - {match: b@example.com, like: mine}"
)

func TestUseLaysFilesURLsAndShippedNamesInOrder(t *testing.T) {
	r := rig.Start(t, "")
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, likesMine)
	}))
	defer site.Close()
	r.Send("jo@example.com")
	jsonOf(r, "use", scenarioFile(t, namesMine), "frozen", site.URL).Has(`{"counts":{"messages":1}}`)
	r.Get("/scenario").Has(`{"layers":[{"source":` + rig.Quote(namesMine) + `},{"name":"frozen"},{}]}`)
	id := r.Send("b@example.com")
	r.Advance("1m")
	r.Message(id).Has(`{"state":"bounced"}`)
	rig.Equal(t, says(r, 0, "use", "frozen,outage"), "Sandbox default now uses frozen,outage.\n")
	r.Get("").Has(`{"scenarios":["frozen","outage"]}`)
}

func TestAMistakeInAScenarioNamesItsFileAndChangesNothing(t *testing.T) {
	r := rig.Start(t, "")
	before := r.Get("/scenario").Body
	good, mistyped, dangling := scenarioFile(t, "seed: 1"), scenarioFile(t, "\nclok: {}"), scenarioFile(t, likesMine)
	for _, command := range [][]string{{"use"}, {"use", good}, {"sandbox", "new"}, {"sandbox", "new", good}} {
		rig.Contains(t, says(r, 1, append(command, mistyped)...), mistyped+`:2:1: unknown key "clok"`)
		rig.Contains(t, says(r, 1, append(command, dangling)...), dangling+`:2:`)
	}
	rig.Contains(t, says(r, 1, "use", "outtage"), `did you mean "outage"`)
	says(r, 80, "use", "")
	rig.Equal(t, r.Get("/scenario").Body, before)
	jsonOf(r, "sandbox", "list").Has(`{"total":1}`)
}

func TestSandboxesAreMadeUsedResetAndDeleted(t *testing.T) {
	r := rig.Start(t, namesMine)
	made := jsonOf(r, "sandbox", "new", "--inherit", "--label=checkout",
		scenarioFile(t, "history: [{vendor: eevid, count: 2}]"), scenarioFile(t, "seed: 7"))
	made.Has(`{"label":"checkout","seed":7,"clock":{"frozen":true},"counts":{"messages":2}}`)
	id := made.At("id")
	says(r, 0, "use", "--sandbox", id, scenarioFile(t, "seed: 7"), scenarioFile(t, likesMine))
	says(r, 0, "advance", "--sandbox", id, "1h")
	rig.Contains(t, says(r, 0, "sandbox", "list", "--label=check"), id+" 2026-01-05T10:00:00Z 2 0 0 0 checkout\n")
	rig.Equal(t, says(r, 0, "reset", "--sandbox", id),
		"Sandbox "+id+" is back at its start: 2026-01-05T09:00:00Z, frozen.\n")
	rig.Equal(t, says(r, 0, "sandbox", "delete", id), "Deleted sandbox "+id+".\n")
	rig.Contains(t, says(r, 1, "sandbox", "delete", "default"), "reset it instead")

	out := says(r, 0, "sandbox", "new", "--label=plain")
	listed := jsonOf(r, "sandbox", "list", "--label=plain").Part("items.0")
	rig.Contains(t, out, "ID "+listed.At("id"),
		"surenotify.api_key "+listed.At("credentials.surenotify.api_key"),
		"eevid.users.1.email "+listed.At("credentials.eevid.users.1.email"))
}
