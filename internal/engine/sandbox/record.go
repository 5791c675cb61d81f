package sandbox

import (
	"errors"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Record journals a request with its findings.
func (tx *Tx) Record(r *journal.Request) {
	if r.At.IsZero() {
		r.At = tx.Clock.Now()
	}
	tx.Journal.AddRequest(r)
	tx.showClock(r.At)
	if isSignedIn(r) {
		tx.noteUse()
	}
	for _, o := range tx.observers() {
		o.Request(tx.box.ID, r)
	}
	for _, f := range r.Findings {
		f.RequestID = r.ID
		tx.Report(r.Vendor, f)
	}
	if r.Vendor != "" && !tx.box.called.Swap(true) {
		tx.checkInheritance()
	}
}

// checkInheritance warns if the sandbox is out of reach of what the server's scenario stages.
func (tx *Tx) checkInheritance() {
	if tx.box.Inherits() {
		return
	}
	if lacking := tx.Scenario().Lacks(tx.box.registry.Default.Peek().Scenario()); lacking != nil {
		tx.Report("", journal.NotInherited.Found("a request went to a sandbox without the faults and mailboxes of %s",
			strings.Join(lacking, ", ")))
	}
}

// Report records a finding.
func (tx *Tx) Report(vendor string, f *journal.Finding) {
	if tx.staging {
		return
	}
	f.Vendor, f.At = vendor, tx.Clock.Now()
	tx.Journal.AddFinding(f)
	for _, o := range tx.observers() {
		o.Finding(tx.box.ID, f)
	}
}

func (tx *Tx) showClock(now time.Time) {
	if hear := tx.box.registry.ShowsClock; hear != nil && !tx.staging {
		tx.AfterUnlock(func() { hear(tx.box.ID, now) })
	}
}

func (tx *Tx) observeStep(m *message.Message, e message.Event) {
	tx.showClock(e.At)
	for _, o := range tx.observers() {
		o.Step(tx.box.ID, m, e)
	}
}

func (tx *Tx) observeRule(r *rule.State, hits int) {
	for _, o := range tx.observers() {
		o.Rule(tx.box, r, hits)
	}
}

// TourDomain is what the tour's mail comes from. The user's receivers know nothing of that mail.
const TourDomain = "tour.mockmail.test"

// Post sends a callback. One about the tour's mail is only recorded.
func (tx *Tx) Post(call callback.Call) {
	if strings.HasSuffix(call.Mail.From, "@"+TourDomain) {
		call.URL = ""
	}
	if !tx.staging {
		tx.Callbacks.Send(call)
	}
}

// hooks is how the store and the dispatcher reach their world.
type hooks struct{ *Tx }

func (h hooks) Try(f func()) { h.world.Try(func(*Tx) { f() }) }

func (h hooks) Stepped(m *message.Message, e message.Event) {
	h.observeStep(m, e)
	h.box.registry.vendor(m.Vendor).Tell(h.Tx, m, e)
}

func (h hooks) Skipped(m *message.Message, why error) { h.Report(m.Vendor, Impossible(m, why)) }

func (h hooks) CallbackChanged(c *callback.Callback) {
	for _, o := range h.observers() {
		o.Callback(h.box.ID, c)
	}
	if c.Tells && c.State == callback.Delivered && !c.Forged() {
		if m := h.Messages.Get(c.MessageID); m != nil {
			h.Told(m, m.Events[c.Step].Step)
		}
	}
}

// Impossible is the finding for a step that could not happen to m.
func Impossible(m *message.Message, why error) *journal.Finding {
	rule := journal.StepRefused
	if errors.Is(why, message.ErrNoLink) {
		rule = journal.ClickNoLink
	}
	f := rule.Found("a step of the mail to %s did not happen: %v", m.To, why)
	f.MessageID = m.ID
	return f
}
