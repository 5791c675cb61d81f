package mockmailtest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Sandbox is one test's own five vendors: its credentials choose it.
type Sandbox struct {
	ID          string      `json:"id"`
	Credentials Credentials `json:"credentials"`

	t       TB
	control *control.Client
}

// NewSandbox makes a sandbox that ends with t, so that parallel tests can share
// one server. The scenario may be empty.
func (s *Server) NewSandbox(t TB, scenario string) *Sandbox {
	t.Helper()
	box := &Sandbox{t: t, control: s.control}
	box.request(http.MethodPost, controlapi.V1+"/sandboxes?name="+frozen, []byte(scenario), box)
	t.Cleanup(func() {
		// the server may have ended first
		defer func() { _, _ = box.control.Bytes(context.Background(), http.MethodDelete, box.path(""), nil) }()
		box.conclude()
	})
	return box
}

func (b *Sandbox) path(rest string) string { return controlapi.V1 + "/sandboxes/" + b.ID + rest }

func (b *Sandbox) call(method, rest string, body []byte, into any) {
	b.t.Helper()
	b.request(method, b.path(rest), body, into)
}

func (b *Sandbox) request(method, path string, body []byte, into any) {
	b.t.Helper()
	var problem *controlapi.Problem
	err := b.control.JSON(context.Background(), method, path, body, into)
	if errors.As(err, &problem) && problem.Nearest != nil {
		b.t.Fatalf("mockmail: %s; the nearest are %s",
			logline.PrintableLines(err.Error()), logline.PrintableJSON(wire.JSON(problem.Nearest)))
	} else if err != nil {
		b.t.Fatalf("mockmail: %s", logline.PrintableLines(err.Error()))
	}
}

// Now reads the sandbox's clock.
func (b *Sandbox) Now() time.Time {
	b.t.Helper()
	var clock struct {
		Now time.Time `json:"now"`
	}
	b.call(http.MethodGet, "/clock", nil, &clock)
	return clock.Now
}

// Advance moves the clock on. It returns when everything due has happened and
// its callbacks have been attempted. Called from a receiver, it cannot wait for
// them all, and logs how many are pending.
func (b *Sandbox) Advance(d time.Duration) {
	b.t.Helper()
	var reply struct{ Pending int }
	b.call(http.MethodPost, "/clock/advance", wire.JSON(map[string]string{"by": durationText(d)}), &reply)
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

// AddFault stages a failure until the next Reset.
func (b *Sandbox) AddFault(f Fault) {
	b.t.Helper()
	b.call(http.MethodPost, "/faults", f.body(), nil)
}

// waitFor is how long, in real time, WaitForMessage waits.
const waitFor = "10s"

// WaitForMessage returns the newest message that matches, once there is one.
// After 10 s it fails the test, showing those that came nearest.
func (b *Sandbox) WaitForMessage(q Query) Message {
	b.t.Helper()
	var page controlapi.Page[Message]
	b.call(http.MethodGet, "/messages?limit=1&wait="+waitFor+"&"+q.encode(), nil, &page)
	return b.complete(page.Items)[0]
}

// Messages returns those that match now, newest first.
func (b *Sandbox) Messages(q Query) []Message {
	b.t.Helper()
	var page controlapi.Page[Message]
	b.call(http.MethodGet, "/messages?"+unlimited+"&"+q.encode(), nil, &page)
	return b.complete(page.Items)
}

const unlimited = "limit=1000000000"

// complete adds the content, which a list leaves out.
func (b *Sandbox) complete(messages []Message) []Message {
	b.t.Helper()
	for i := range messages {
		b.call(http.MethodGet, "/messages/"+url.PathEscape(messages[i].ID), nil, &messages[i])
	}
	return messages
}

// Findings returns what the vendors would not have told, newest first.
func (b *Sandbox) Findings() []mockmail.Finding {
	b.t.Helper()
	var page controlapi.Page[mockmail.Finding]
	b.call(http.MethodGet, "/findings?"+unlimited, nil, &page)
	for i := range page.Items {
		page.Items[i].Sandbox = b.ID
	}
	return page.Items
}

// conclude fails the test if the scenario's expectations are not met, and explains any failure.
func (b *Sandbox) conclude() {
	defer b.explainFailure()
	var verdict control.Verdict
	// Without a server there is nothing to judge.
	_ = b.control.JSON(context.Background(), http.MethodGet, b.path("/verdict"), nil, &verdict)
	var unmet string
	for _, c := range verdict.Checks {
		if !c.Passed {
			unmet += fmt.Sprintf("\n%q: %s", c.Name, c.Message)
		}
		if c.Nearest != nil {
			unmet += fmt.Sprintf("; the nearest are %s", wire.JSON(c.Nearest))
		}
	}
	if unmet != "" {
		b.t.Fatalf("mockmail: the scenario's expectations are not met:%s", logline.PrintableLines(unmet))
	}
}

func (b *Sandbox) explainFailure() {
	if !b.t.Failed() {
		return
	}
	var page controlapi.Page[mockmail.Finding]
	reply, _ := b.control.Bytes(context.Background(), http.MethodGet, b.path("/findings?limit=20"), nil)
	_ = json.Unmarshal(reply, &page) // without a server there is nothing to explain
	for f := range controlapi.Backward(page.Items) {
		b.t.Logf("mockmail found %s %s: %q. %s", f.Vendor, f.Code, f.Message, f.Remedy)
	}
}
