package mockmailtest

import (
	"net/http"
	"net/url"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

// Mailbox decides what becomes of mail, as in docs/scenarios.md. A zero field is left out.
type Mailbox struct {
	Match    string        `json:"match"`          // an address or a glob
	Like     string        `json:"like,omitempty"` // a built-in mailbox, such as bounce, or a named one
	Timeline []Step        `json:"-"`
	Validity string        `json:"validity,omitempty"`
	Detail   string        `json:"detail,omitempty"`
	Lookup   time.Duration `json:"-"`

	Name        string        `json:"name,omitempty"`
	Vendor      string        `json:"vendor,omitempty"`
	Account     string        `json:"account,omitempty"`
	Sender      string        `json:"sender,omitempty"`
	Subject     string        `json:"subject,omitempty"`
	Skip        int           `json:"skip,omitempty"`
	Times       int           `json:"times,omitempty"`
	Every       int           `json:"every,omitempty"`
	Probability float64       `json:"probability,omitempty"`
	From        time.Duration `json:"-"` // on the clock, from now
	Until       time.Duration `json:"-"`
}

// Step is something that happens to a mail.
type Step struct {
	After     time.Duration `json:"-"`  // in a timeline: since the step before
	Do        string        `json:"do"` // such as deliver, defer, bounce, open, click or complain
	Code      int           `json:"code,omitempty"`
	Status    string        `json:"status,omitempty"`
	Reason    string        `json:"reason,omitempty"`
	Link      int           `json:"link,omitempty"`
	UserAgent string        `json:"user_agent,omitempty"`
}

type wireStep struct {
	Step
	After clock.Duration `json:"after,omitempty"`
}

func (s Step) wire() wireStep { return wireStep{s, clock.Duration(s.After)} }

func (m Mailbox) body() []byte {
	var timeline []wireStep
	for _, step := range m.Timeline {
		timeline = append(timeline, step.wire())
	}
	return wire.JSON(struct {
		Mailbox
		Timeline []wireStep     `json:"timeline,omitempty"`
		Lookup   clock.Duration `json:"lookup,omitempty"`
		From     clock.Duration `json:"from,omitempty"`
		Until    clock.Duration `json:"until,omitempty"`
	}{m, timeline, clock.Duration(m.Lookup), clock.Duration(m.From), clock.Duration(m.Until)})
}

// AddMailbox puts a mailbox before all others, until the next Reset.
func (b *Sandbox) AddMailbox(m Mailbox) {
	b.t.Helper()
	b.call(http.MethodPost, "/mailboxes", m.body(), nil)
}

// Mailboxes lists the scenario's and those added, newest first.
func (b *Sandbox) Mailboxes() []Rule {
	b.t.Helper()
	return list[Rule](b, "/mailboxes", url.Values{})
}

// RemoveMailbox removes the one with an id from Mailboxes.
func (b *Sandbox) RemoveMailbox(id string) {
	b.t.Helper()
	b.remove("/mailboxes/" + url.PathEscape(id))
}

// ClearMailboxes leaves only the built-in ones. A Reset brings back the scenario's.
func (b *Sandbox) ClearMailboxes() {
	b.t.Helper()
	b.remove("/mailboxes")
}
