package engine_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const serversScenario = `
mailboxes: [{match: "*@gone.example", like: bounce}]
faults: [{vendor: surenotify, operation: send, times: 1, status: 503}]
history:
  - {vendor: surenotify, count: 2, account: &key own-key}
  - {vendor: surenotify, count: 5, account: second-key}
vendors:
  surenotify: {api_key: *key, accounts: [{api_key: second-key}], quirks: {boolean_valid: true}}
  sp247: {<<: {username: own, password: secret}, gates: {app: {}}}
  eevid: {users: [{email: own@example.com, private_key: own}]}
  qas: {key: own, username: own, referers: [shop.example.com]}
  everest: {integration_key: ffffffffffffffffffffffffffffffff, token: secret}
`

func TestASandboxInheritsTheServersScenarioLessItsAccounts(t *testing.T) {
	r := rig.Start(t, serversScenario)
	for range 2 { // each has credentials and counters of its own
		box := r.SandboxWith("inherit=true", `mailboxes: [{match: "kept@gone.example", like: deliver}]`)
		box.Get("").Has(`{"scenarios":["~.*base.yaml","scenario-text","body"],"counts":{"messages":2},
			"credentials":{"surenotify":{"api_key":"~sn-.*"},
			"sp247":{"username":"~user-.*","gate_ids":["app","htvbcrfX"]}}}`)
		rig.Lacks(t, box.Get("").Body+box.Get("/scenario").Body, "own", "secret", "second-key", `"seed":42,`)
		box.Surenotify("POST", "/v1/messages", rig.SendTo("a@example.com")).OK(503)
		gone, kept := box.Send("jo@gone.example"), box.Send("kept@gone.example")
		box.Advance("1s")
		rig.Equal(t, box.Message(gone).At("state")+" "+box.Message(kept).At("state"), "bounced delivered")
		box.Surenotify("POST", "/v1/domains/example.com", "").Has(`[{"valid":false},{"valid":false}]`)
		box.Get("/findings?severity=all").Has(`{"total":0}`)
	}
	r.Get("/faults").Has(`{"items":[{"hits":0}]}`)
}

func TestWhatASandboxInheritedOutlastsItsOwnScenario(t *testing.T) {
	r := rig.Start(t, "faults: [{status: 503}]", func(o *mockmail.Options) { o.AllSandboxes = true })
	box := r.SandboxWith("", "seed: 1")
	for _, query := range []string{"", "?keep=2"} {
		box.Control("PUT", "/scenario"+query, "seed: 2").Has(`{"scenarios":["~.*base.yaml","scenario-text","body"]}`)
	}
	box.Control("POST", "/reset", "").Has(`{"counts":{"faults":1}}`)
	r.SandboxWith("inherit=false", "").Get("").Has(`{"scenarios":[]}`)
	r.Do("POST", "/_mockmail/v1/sandboxes?inherit=please", "").Has(`{"status":400,"detail":"~inherit must be.*"}`)
}

func TestTrafficPastTheServersScenarioIsAWarningAndNoError(t *testing.T) {
	r := rig.Start(t, "", rig.Shipped("bounce-storm"), func(o *mockmail.Options) {
		o.OnFinding = func(f mockmail.Finding) { rig.Equal(t, f.Code, "everest-discard") }
	})
	box := r.Sandbox("")
	box.Get("/findings?severity=all").Has(`{"total":0}`)
	box.Send("a@example.com")
	box.Send("b@example.com")
	box.NoFindings()
	box.Post(`{"event":"opened"}`)
	box.Get("/findings").Has(`{"items":[{"id":2,"severity":"error"}]}`)
	box.Get("/findings?severity=warning").
		Has(`{"items":[{"id":1,"severity":"warning","code":"scenario-not-inherited","message":"~.* of bounce-storm"}]}`)
	box.Get("/findings?severity=all").Lists("items", "id", "2 1")
	box.Get("").Has(`{"counts":{"findings":1,"warnings":1}}`)
	box.Control("GET", "/findings?severity=warn", "").Has(`{"status":400,"detail":"~.*did you mean \"warning\".*"}`)

	for _, sound := range []*rig.Rig{r, r.SandboxWith("name=bounce-storm", ""), rig.Another(t, "").Sandbox("")} {
		sound.Send("a@example.com")
		sound.Get("/findings?severity=all").Has(`{"total":0}`)
	}
}

func TestASandboxHasALabel(t *testing.T) {
	r := rig.Start(t, "")
	const label = "test_sign_up[<b>é & ü</b>]"
	box := r.SandboxWith("label="+url.QueryEscape(label), "")
	r.Sandbox("")
	r.Do("GET", "/_mockmail/v1/sandboxes?label=sign_up", "").
		Has(`{"items":[{"id":"` + box.Get("").At("id") + `","label":"` + label + `"}]}`)
	r.SandboxWith("label="+strings.Repeat("x", 1024), "")
	r.Do("POST", "/_mockmail/v1/sandboxes?label="+strings.Repeat("x", 1025), "").OK(400)
}
