// Package callback posts webhooks and gate reports to the user's receivers.
//
// A callback never leaves before the reply to its send is written. Those of one
// message go out in order, failures are retried on the sandbox's clock, and a
// slow receiver holds up only its own.
package callback

import (
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Call is a callback as a vendor asks for it.
type Call struct {
	Vendor    string
	MessageID string
	Account   string
	Mail      rule.Mail
	Tells     bool   // it is the one that tells the step's outcome
	Step      int    // the place in the message's timeline of what caused it
	Stream    string // splits a message's callbacks into independent sequences, such as one per gate
	Event     string
	URL       string // without one, the callback is only recorded
	Header    http.Header
	Signature string // the name of the header that signs it
	Body      []byte
	Hold      *Hold
}

// State is where a callback stands.
type State string

// The states.
const (
	Pending   State = "pending"
	Delivered State = "delivered"
	Failed    State = "failed"   // every attempt did
	Refused   State = "refused"  // by the guard, or by a full queue
	Dropped   State = "dropped"  // by a fault
	Recorded  State = "recorded" // it has no URL
)

// Choices implements schema.Enum.
func (State) Choices() (string, []string) {
	return "state", []string{"pending", "delivered", "failed", "refused", "dropped", "recorded"}
}

// Callback is a Call and what became of it.
type Callback struct {
	Call
	ID       int
	At       time.Time
	State    State
	Attempts []Attempt
	Fault    string // the id of the one that hit it
	Resent   bool   // Resend has made it
	Behind   int    // the id of the callback that it queued behind, if a fault let later ones overtake it

	intact http.Header // the header before any fault
	due    time.Time   // of the next attempt
	timer  clock.Timer
}

// Forged reports that a fault has spoilt the signature.
func (c *Callback) Forged() bool {
	return c.Signature != "" && c.Header.Get(c.Signature) != c.intact.Get(c.Signature)
}

// NextAttempt is when a callback that waits on the clock is tried.
func (c *Callback) NextAttempt() (time.Time, bool) { return c.timer.Due(), c.timer.Active() }

// Attempt is one POST and its result.
type Attempt struct {
	At     time.Time `json:"at"`
	Status int       `json:"status,omitempty" doc:"The receiver's HTTP status, if it answered."`
	Reply  string    `json:"reply,omitempty" doc:"The start of its answer."`
	Error  string    `json:"error,omitempty" doc:"Why there was no answer."`

	refused bool // by the guard
	hungUp  bool // the connection was closed after it
}

// Acknowledged reports a 2xx answer.
func (a Attempt) Acknowledged() bool { return a.Status/100 == 2 }

// Hold keeps callbacks back until the reply to their send is written.
// A nil Hold holds nothing.
type Hold struct {
	mu       sync.Mutex
	released bool
	waiting  []func()
	delayed  atomic.Bool
}

// SetDelayed says whether a fault is keeping the sender waiting for the reply.
func (h *Hold) SetDelayed(delayed bool) {
	if h != nil {
		h.delayed.Store(delayed)
	}
}

// Delayed is what SetDelayed has last said.
func (h *Hold) Delayed() bool { return h != nil && h.delayed.Load() }

// Release lets the callbacks go. It must be called outside the sandbox's lock.
func (h *Hold) Release() {
	if h == nil {
		return
	}
	h.mu.Lock()
	waiting := h.waiting
	h.released, h.waiting = true, nil
	h.mu.Unlock()
	for _, f := range waiting {
		f()
	}
}

// postpone reports whether h still holds, and if so calls f when it lets go.
func (h *Hold) postpone(f func()) bool {
	if h == nil {
		return false
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.released {
		h.waiting = append(h.waiting, f)
	}
	return !h.released
}
