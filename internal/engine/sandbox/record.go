package sandbox

import (
	"errors"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
)

// Observer hears what happens in every sandbox, for logs and metrics. It is
// called under that sandbox's lock, so it must be quick and keep no pointer.
type Observer interface {
	Request(sandbox string, r *journal.Request)
	Step(sandbox string, m *message.Message, e message.Event)
	Callback(sandbox string, c *callback.Callback)
	Finding(sandbox string, f *journal.Finding)
}

func (w *World) observers() []Observer {
	if w.staging {
		return nil
	}
	return w.box.registry.Observers
}

// Record journals a request with its findings.
func (w *World) Record(r *journal.Request) {
	if r.At.IsZero() {
		r.At = w.Clock.Now()
	}
	w.Journal.AddRequest(r)
	for _, o := range w.observers() {
		o.Request(w.box.ID, r)
	}
	for _, f := range r.Findings {
		f.RequestID = r.ID
		w.Report(r.Vendor, f)
	}
}

// Report records a finding.
func (w *World) Report(vendor string, f *journal.Finding) {
	if w.staging {
		return
	}
	f.Vendor, f.At = vendor, w.Clock.Now()
	w.Journal.AddFinding(f)
	for _, o := range w.observers() {
		o.Finding(w.box.ID, f)
	}
}

// Post sends a callback.
func (w *World) Post(call callback.Call) {
	if !w.staging {
		w.Callbacks.Send(call)
	}
}

// hooks is how the store and the dispatcher reach their world.
type hooks struct{ *World }

func (h hooks) Stepped(m *message.Message, e message.Event) {
	for _, o := range h.observers() {
		o.Step(h.box.ID, m, e)
	}
}

func (h hooks) Skipped(m *message.Message, why error) { h.Report(m.Vendor, Impossible(m, why)) }

func (h hooks) CallbackChanged(c *callback.Callback) {
	for _, o := range h.observers() {
		o.Callback(h.box.ID, c)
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
