package sandbox

import (
	"cmp"
	"fmt"
	"sync/atomic"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
)

// An app that has the built-in credentials calls the default sandbox, whichever one its test looks into.
// This file notices that, since the test would pass every check that wants no mail.

// traffic is what clients have done in a sandbox since it was made, over all its resets.
type traffic struct {
	requests, mails atomic.Int64 // to any vendor
	searched        atomic.Bool  // a client has asked for what the vendors have got
	warned          atomic.Bool

	// Those of the default sandbox when this one was made.
	defaultRequests, defaultMails int64
}

func (t *traffic) begin(defaultBox *Sandbox) {
	t.defaultRequests, t.defaultMails = defaultBox.traffic.requests.Load(), defaultBox.traffic.mails.Load()
}

// trafficCounter is the Observer that counts it.
type trafficCounter struct {
	Deaf
	registry *Registry
}

func (c trafficCounter) Request(id string, r *journal.Request) {
	if id == DefaultID && r.Vendor != "" { // no other sandbox's count is asked for
		c.registry.Default.traffic.requests.Add(1)
	}
}

func (c trafficCounter) Accepted(id string, _ *message.Message) {
	if box := c.registry.Get(id); box != nil {
		box.traffic.mails.Add(1)
	}
}

// Elsewhere says what has gone to the default sandbox while nothing of that kind came to this one. It is empty
// if there is no such thing.
func (tx *Tx) Elsewhere() string {
	own, other := &tx.box.traffic, &tx.box.registry.Default.traffic
	mails, requests := other.mails.Load()-own.defaultMails, other.requests.Load()-own.defaultRequests
	// A restored sandbox has mail that nobody has counted.
	hasMail := own.mails.Load() > 0 || tx.box.Called() && tx.Messages.Len() > 0
	switch {
	case own == other, hasMail:
	case mails > 0:
		return fmt.Sprintf("%d mail(s) went to the sandbox %q", mails, DefaultID)
	case requests > 0 && !tx.box.Called():
		return fmt.Sprintf("%d request(s) went to the sandbox %q", requests, DefaultID)
	}
	return ""
}

// NoteSearch is for a client that has asked what the vendors have got. It warns once if that has gone elsewhere.
func (w *World) NoteSearch() {
	w.box.traffic.searched.Store(true)
	if f := w.TrafficElsewhere(); f != nil && !w.box.traffic.warned.Swap(true) {
		w.Do(func(tx *Tx) { tx.Report("", f) })
	}
}

// TrafficElsewhere is the finding for a sandbox that was searched while its traffic went to the default one, or nil.
func (w *World) TrafficElsewhere() *journal.Finding {
	var elsewhere string
	if w.box.ID != DefaultID && w.box.traffic.searched.Load() {
		w.Read(func(tx *Tx) { elsewhere = tx.Elsewhere() })
	}
	if elsewhere == "" {
		return nil
	}
	return journal.TrafficElsewhere.Found("%s, and none to the sandbox %q, into which a test looked",
		elsewhere, cmp.Or(w.box.Label, w.box.ID))
}
