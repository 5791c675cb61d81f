package snapshot_test

import (
	"net/smtp"
	"regexp"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// heldDefault is a server whose default sandbox has been restored with a callback that is due. That sandbox also
// gets every request that names no other.
type heldDefault struct {
	*rig.Rig
	rec             *rig.Receiver
	snapshot        string
	delivered, body string // a tracked mail's id and HTML
}

func newHeldDefault(t *testing.T) heldDefault {
	r := rig.Start(t, "vendors: {everest: {token: secret}}")
	id := r.SendJSON(
		rig.SendBody(`"content":"<a href='https://example.com/a'>a</a>","recipients":[{"address":"a@b.example"}]`))
	snapshot := make(chan string, 1)
	rec := r.Hooks(func(n int, _ rig.Reply) int {
		if n == 1 {
			snapshot <- r.Snapshot()
		}
		return 200
	})
	r.Advance("1s")
	return heldDefault{r, rec, <-snapshot, id, r.Message(id).At("html")}
}

func (h heldDefault) restore() {
	h.Do("PUT", "/_mockmail/v1/sandboxes/default/snapshot", h.snapshot, "Content-Type", "application/zip").
		OK(200).Has(`{"held":true}`)
}

func (h heldDefault) attribute(name string) string {
	return regexp.MustCompile(name + `=["']([^"']+)`).FindStringSubmatch(h.body)[1]
}

func (h heldDefault) withWrongCredentials() *rig.Rig {
	wrong := *h.Rig
	wrong.Login.SurenotifyKey, wrong.Login.LinkPassword, wrong.Login.QASPassword = "wrong", "wrong", "wrong"
	wrong.Login.EevidKey = "wrong"
	return &wrong
}

func TestWhatAnybodyCanDoOrIsRefusedLeavesCallbacksHeld(t *testing.T) {
	h := newHeldDefault(t)
	wrong := h.withWrongCredentials()
	setClock := func(change string, status int) func() {
		return func() { h.Control("PUT", "/clock", change).OK(status) }
	}
	for name, act := range map[string]func(){
		"robots.txt": func() { h.Do("GET", "/robots.txt", "").OK(404) },
		"favicon":    func() { _ = rig.Must(h.Client.Get(h.URL + "/favicon.ico")).Body.Close() },
		"health":     func() { h.Do("GET", "/_mockmail/health", "").OK(200) },
		"preflight": func() {
			h.Do("OPTIONS", "/v2/validity/a@example.com", "",
				"Origin", "http://localhost:3000", "Access-Control-Request-Method", "GET").OK(204)
		},
		"pixel":            func() { h.Do("GET", h.attribute("src"), "").OK(200) },
		"link":             func() { h.Do("GET", h.attribute("href"), "").OK(302) },
		"wrong key":        func() { rig.Must(wrong.TrySend("jo@example.com")).OK(403) },
		"wrong password":   func() { wrong.LinkSend(rig.LinkItem("jo@example.com", "a")).OK(401) },
		"wrong user":       func() { wrong.JList("") },
		"wrong token":      func() { h.Everest("[]").OK(401) },
		"wrong SFTP login": func() { _, err := wrong.DialSSH(); rig.Fails(t, err, "unable to authenticate") },
		"unknown route":    func() { h.Surenotify("GET", "/v1/nothing", "") },
		"SMTP probe": func() {
			c := rig.Must(h.DialSMTP())
			rig.NoError(t, c.Hello("probe.example"))
			rig.Fails(t, c.Rcpt("jo@example.com"), "5")
			rig.Fails(t, c.Auth(smtp.PlainAuth("", h.Login.EevidEmail, "wrong", "127.0.0.1")), "535")
		},
		"freeze":          setClock(`{"frozen":true}`, 200),
		"thaw":            setClock(`{"frozen":false}`, 200),
		"speed":           setClock(`{"speed":2}`, 200),
		"the same time":   func() { h.Control("PUT", "/clock", h.Get("/clock").Body).OK(200) },
		"an earlier time": setClock(`{"now":"2020-01-01T00:00:00Z"}`, 409),
		"refused advance": func() { h.Control("POST", "/clock/advance", `{"by":"100000d"}`).OK(400) },
		"refused step":    func() { h.Step(h.delivered, "{do: deliver}").OK(409) },
		"refused resend":  func() { h.Control("POST", "/callbacks/99/resend", "").OK(404) },
		"a rule":          func() { h.AddFault("{status: 503}") },
		"looking": func() {
			for path := range strings.FieldsSeq("/messages /requests /callbacks /findings /verdict /snapshot") {
				h.Get(path)
			}
		},
	} {
		h.restore()
		act()
		if !strings.Contains(h.Get("").Body, `"held":true`) || len(h.rec.Got()) != 1 {
			t.Fatalf("%s has released the callbacks", name)
		}
	}
}

func TestEachKindOfUseReleasesCallbacks(t *testing.T) {
	h := newHeldDefault(t)
	for name, use := range map[string]func(){
		"Surenotify":   func() { h.Events("") },
		"LINK":         func() { h.Queue("jo@example.com") },
		"eEvidence":    func() { h.JList("") },
		"SMTP":         func() { h.Mail("jo@example.com") },
		"QAS":          func() { h.Validate("jo@example.com") },
		"SFTP":         func() { h.SFTP() },
		"Everest":      func() { h.Everest("[]", "Authorization", "Bearer secret") },
		"advance":      func() { h.Advance("1s") },
		"to next":      func() { h.Control("POST", "/clock/advance", `{"to_next":true}`).OK(200) },
		"a later time": func() { h.Control("PUT", "/clock", `{"now":"2026-02-01T00:00:00Z"}`).OK(200) },
		"step":         func() { h.Step(h.delivered, "{do: open}").OK(200) },
		"resend":       func() { h.Control("POST", "/callbacks/1/resend", "").OK(200) },
	} {
		h.restore()
		use()
		if strings.Contains(h.Get("").Body, `"held"`) {
			t.Fatalf("%s has not released the callbacks", name)
		}
		h.Get("/callbacks?state=delivered&wait=30s")
	}
}
