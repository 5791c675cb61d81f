package mockmailtest

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Sandbox is one test's own five vendors: its credentials choose it.
type Sandbox struct {
	ID          string      `json:"id"`
	Credentials Credentials `json:"credentials"`

	t    TB
	api  api
	idle func() bool // its digest would only mislead; nil for never
}

// NewSandbox makes a sandbox that ends with t, so that parallel tests can share
// one server. It is labelled with the test's name. The scenario may be empty.
// The test fails at its end unless that scenario's expectations are met.
func (s *Server) NewSandbox(t TB, scenario string) *Sandbox {
	t.Helper()
	s.shared.Store(true)
	box := &Sandbox{t: t, api: s.api}
	order := url.Values{"name": {frozen}}
	if test, named := t.(interface{ Name() string }); named {
		order.Set("label", fmt.Sprintf("%.200s", test.Name()))
	}
	box.request(http.MethodPost, controlapi.V1+"/sandboxes?"+order.Encode(), []byte(scenario), box)
	// This runs after the verdict has been taken. It fails only if the server has ended first.
	t.Cleanup(func() { _, _ = box.api.bytes(http.MethodDelete, box.path("")) })
	s.open.judgeAtEnd(box)
	return box
}

func (b *Sandbox) path(rest string) string { return controlapi.V1 + "/sandboxes/" + b.ID + rest }

func (b *Sandbox) call(method, rest string, body []byte, into any) {
	b.t.Helper()
	b.request(method, b.path(rest), body, into)
}

func (b *Sandbox) request(method, path string, body []byte, into any) {
	b.t.Helper()
	b.must(b.api.json(method, path, body, into))
}

func (b *Sandbox) download(rest string) []byte {
	b.t.Helper()
	content, err := b.api.bytes(http.MethodGet, b.path(rest))
	b.must(err)
	return content
}

func (b *Sandbox) remove(rest string) {
	b.t.Helper()
	_, err := b.api.bytes(http.MethodDelete, b.path(rest))
	b.must(err)
}

func (b *Sandbox) must(err error) {
	b.t.Helper()
	if problem, is := errors.AsType[*controlapi.Problem](err); is && problem.Explanation != "" {
		b.t.Fatalf("mockmail: %s", problem.Explanation)
	} else if err != nil {
		b.t.Fatalf("mockmail: %s", logline.PrintableLines(err.Error()))
	}
}

// Now reads the sandbox's clock.
func (b *Sandbox) Now() time.Time {
	b.t.Helper()
	var reading struct {
		Now time.Time `json:"now"`
	}
	b.call(http.MethodGet, "/clock", nil, &reading)
	return reading.Now
}

// Advance moves the clock on. It returns when everything due has happened and
// its callbacks have been attempted. Called from a receiver, it cannot wait for
// them all, and logs how many are pending.
func (b *Sandbox) Advance(d time.Duration) {
	b.t.Helper()
	b.advance(wire.JSON(map[string]clock.Duration{"by": clock.Duration(d)}))
}

// AdvanceToNext is Advance as far as the next step, retry or job, or the edge of a phase or window.
func (b *Sandbox) AdvanceToNext() {
	b.t.Helper()
	b.advance([]byte(`{"to_next":true}`))
}

func (b *Sandbox) advance(body []byte) {
	b.t.Helper()
	var reply struct{ Pending int }
	b.call(http.MethodPost, "/clock/advance", body, &reply)
	if reply.Pending > 0 {
		b.t.Logf("mockmail: the advance left %d callbacks pending, since it may have come from their receiver",
			reply.Pending)
	}
}

// Reset goes back to the scenario's start, and cancels all that is pending.
func (b *Sandbox) Reset() {
	b.t.Helper()
	b.call(http.MethodPost, "/reset", nil, nil)
}

// ResetKeepingWebhooks is Reset, but the webhooks that the app or AddWebhook has registered stay.
func (b *Sandbox) ResetKeepingWebhooks() {
	b.t.Helper()
	b.call(http.MethodPost, "/reset?keep=webhooks", nil, nil)
}

// Findings returns what the vendors would not have told, newest first.
func (b *Sandbox) Findings() []mockmail.Finding {
	b.t.Helper()
	return b.findings("error")
}

// Warnings returns the findings that are only suspicions, newest first.
func (b *Sandbox) Warnings() []mockmail.Finding {
	b.t.Helper()
	return b.findings("warning")
}

func (b *Sandbox) findings(severity string) []mockmail.Finding {
	b.t.Helper()
	findings := list[mockmail.Finding](b, "/findings", url.Values{"severity": {severity}})
	for i := range findings {
		findings[i].Sandbox = b.ID
	}
	return findings
}
