package engine_test

import (
	"path/filepath"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const scriptedOutage = `
faults: [{name: outage, status: 503}, {name: stays, vendor: qas, status: 500}]
mailboxes: [{name: gone, match: "*", like: bounce}]
`

// withoutItsOutage is a sandbox from which the first fault and the mailbox of scriptedOutage have been removed.
func withoutItsOutage(r *rig.Rig) *rig.Rig {
	r.Control("DELETE", "/faults/1", "").OK(204)
	r.Control("DELETE", "/mailboxes", "").OK(204)
	return r
}

func TestARemovedRuleStaysRemovedWhileItsTextIsUnchanged(t *testing.T) {
	t.Parallel()
	server := rig.Another(t, "")
	for name, change := range map[string][2]string{
		"a layer on top":    {"/scenario?keep=9", "expect: [{messages: {}}]"},
		"the same text":     {"/scenario", scriptedOutage},
		"another start":     {"/scenario", scriptedOutage + "clock: {start: 2030-01-01}"},
		"another file name": {"/scenario", `{"layers":[{"name":"edited","source":` + rig.Quote(scriptedOutage) + `}]}`},
	} {
		t.Run(name, func(t *testing.T) {
			original := withoutItsOutage(server.In(t).Sandbox(scriptedOutage))
			for _, r := range []*rig.Rig{original.Restore("", original.Snapshot()), original} {
				for range 2 {
					r.Control("PUT", change[0], change[1]).OK(200)
					r.Get("/faults").Lists("items", "name", "stays")
					r.Get("/mailboxes").Has(`{"total":0}`)
				}
				r.Control("POST", "/reset", "").OK(200)
				r.Get("/faults").Lists("items", "name", "stays outage")
				r.Get("/mailboxes").Lists("items", "name", "gone")
			}
		})
	}
}

func TestARemovedRuleThatIsChangedOrWrittenAgainIsANewRule(t *testing.T) {
	t.Parallel()
	r := withoutItsOutage(rig.Another(t, "").Sandbox(scriptedOutage))
	const again = `{"layers":[{"name":"copy","source":"faults: [{name: outage, status: 503}]"}]}`
	r.Control("PUT", "/scenario?keep=9", again).OK(200)
	r.Get("/faults?name=outage").Lists("items", "layer", "copy")
	r.Control("PUT", "/scenario", `mailboxes: [{name: gone, match: "*", like: full}]`).OK(200)
	r.Get("/mailboxes").Lists("items", "like", "full")
}

func TestARemovedRuleStaysRemovedWhenItsFileIsReloaded(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "outage.yaml")
	rig.WriteFile(t, path, scriptedOutage)
	r := withoutItsOutage(rig.Another(t, "", func(o *mockmail.Options) { o.Scenarios = []string{path} }))
	rig.WriteFile(t, path, scriptedOutage+"phases: [{name: later, faults: [{name: new, status: 502}]}]")
	r.Get("/faults?name=new&wait=1m").OK(200)
	r.Get("/faults").Lists("items", "name", "stays new")
	r.Get("/mailboxes").Has(`{"total":0}`)
}
