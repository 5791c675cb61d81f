package callback

import (
	"net/http"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// saved is a callback in a snapshot.
type saved struct {
	ID        int         `cbor:"id"`
	At        time.Time   `cbor:"at"`
	Vendor    string      `cbor:"vendor"`
	MessageID string      `cbor:"message_id"`
	Account   string      `cbor:"account"`
	From      string      `cbor:"from"`
	To        string      `cbor:"to"`
	Subject   string      `cbor:"subject"`
	Tells     bool        `cbor:"tells,omitempty"`
	Step      int         `cbor:"step,omitempty"`
	Stream    string      `cbor:"stream,omitempty"`
	Event     string      `cbor:"event"`
	URL       string      `cbor:"url,omitempty"`
	Header    http.Header `cbor:"header"` // before any fault
	Signature string      `cbor:"signature,omitempty"`
	Forged    bool        `cbor:"forged,omitempty"`
	Body      []byte      `cbor:"body"`
	State     State       `cbor:"state"`
	Attempts  []Attempt   `cbor:"attempts,omitempty"`
	Fault     string      `cbor:"fault,omitempty"`
	Resent    bool        `cbor:"resent,omitempty"`
	Behind    int         `cbor:"behind,omitempty"`
	Due       time.Time   `cbor:"due"`
}

// waiting is the place of a pending callback. One that is on the wire is saved as due, and so is posted again.
type waiting struct {
	ID        int         `cbor:"id"`
	Evicted   *saved      `cbor:"evicted,omitempty"` // the callback, if the log no longer has it
	Timer     *clock.Mark `cbor:"timer,omitempty"`
	Aside     bool        `cbor:"aside,omitempty"`     // a fault keeps it out of its lane
	Overtaken bool        `cbor:"overtaken,omitempty"` // until the next one has passed
	LaneLast  time.Time   `cbor:"lane_last"`
}

func save(c *Callback) *saved {
	return &saved{
		ID: c.ID, At: c.At, Vendor: c.Vendor, MessageID: c.MessageID, Account: c.Account,
		From: c.Mail.From, To: c.Mail.To, Subject: c.Mail.Subject, Tells: c.Tells, Step: c.Step, Stream: c.Stream,
		Event: c.Event, URL: c.URL, Header: c.intact, Signature: c.Signature, Forged: c.Forged(), Body: c.Body,
		State: c.State, Attempts: c.Attempts, Fault: c.Fault, Resent: c.Resent, Behind: c.Behind, Due: c.due,
	}
}

// Save puts the log and the queue into a snapshot.
func (d *Dispatcher) Save(f *snapshot.Folder) {
	snapshot.PutLog(f, "callbacks", &d.Log, save)
	var queue []waiting
	add := func(c *Callback, w waiting) {
		w.ID, w.Timer = c.ID, d.clock.Mark(&c.timer)
		if c.ID <= d.Log.Dropped() {
			w.Evicted = save(c)
		}
		queue = append(queue, w)
	}
	for _, l := range d.lanes {
		for _, c := range l.queue {
			add(c, waiting{LaneLast: l.last})
		}
	}
	for c := range d.aside {
		add(c, waiting{Aside: true, Overtaken: d.overtook[c.lane()] == c})
	}
	snapshot.PutAll(f, "queue", slices.Values(queue))
}
