package front_test

import (
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestAWebhookFromTheControlAPILastsUntilTheResetAndNoFaultStrikesIt(t *testing.T) {
	r, rec := rig.Start(t, "clock: {frozen: true}\nfaults: [{status: 503, times: 1}]"), rig.Listen(t, nil)
	r.Control("POST", "/webhooks", `{"vendor":"surenotify","events":["open","bounce"],"url":"`+rec.URL+`"}`).OK(201)
	r.Get("/requests").Has(`{"total":0}`)
	r.Surenotify("GET", "/v1/webhooks", "").OK(503)
	r.Surenotify("GET", "/v1/webhooks", "").Has(`[{"type":4},{"type":6}]`)
	r.Control("POST", "/reset", "").OK(200)
	r.Surenotify("GET", "/v1/webhooks", "").OK(503)
	r.Surenotify("GET", "/v1/webhooks", "").Is(200, `[]`)
}

func TestAGateThatGetsAURLKeepsItsLogin(t *testing.T) {
	r := rig.Start(t, "clock: {frozen: true}\nvendors: {sp247: {gates: {htvbcrfX: {username: u, password: p}, b: {}}}}")
	rec := rig.Listen(t, nil)
	r.Control("POST", "/webhooks", `{"vendor":"link","gate":"htvbcrfX","url":"`+rec.URL+`"}`).OK(201).
		Has(`{"vendor":"sp247"}`)
	r.Queue("jo@example.com", `"gateIds":["htvbcrfX","b"]`)
	r.Advance("1m")
	r.Get("/callbacks").Lists("items", "state", "delivered recorded")
	rig.Equal(t, rec.Got()[0].Header.Get("Authorization"), rig.Basic("u", "p"))
}

func TestAWrongWebhookIsRefusedWithItsCause(t *testing.T) {
	r := rig.Start(t, "")
	for fields, cause := range map[string]string{
		`vendor: surenotfy`: `did you mean "surenotify"`,
		`vendor: eevid`:     "eevid sends no callbacks",
		`vendor: surenotify, events: [open, bounced]`: `did you mean "bounce"`,
		`vendor: surenotify, gate: a`:                 "no gates",
		`vendor: sp247, gate: htvbcrf`:                `did you mean "htvbcrfX"`,
		`vendor: sp247, events: [report]`:             "no events",
	} {
		rig.Contains(t,
			r.Control("POST", "/webhooks", "{url: 'http://127.0.0.1/', "+fields+"}").OK(400).At("detail"), cause)
	}
	rig.Contains(t, r.Control("POST", "/webhooks", "{vendor: sp247, url: 'ftp://a'}").OK(400).At("detail"), "http")
	r.Surenotify("GET", "/v1/webhooks", "").Is(200, `[]`)
}

func TestTheGoAPIReadsTheFilesOfCallbackCA(t *testing.T) {
	t.Parallel()
	_, err := mockmail.Start(mockmail.Options{CallbackCAFiles: []string{"missing.pem"}})
	rig.Fails(t, err, "missing.pem")
}
