// Package message keeps the mail that vendors have accepted, and plays each
// one's timeline on the clock. Nothing here is safe for concurrent use.
package message

import (
	"net/http"
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Message is one mail to one recipient. Only State and Events change once it is accepted.
type Message struct {
	ID      string // the vendor's own
	Vendor  string
	Account string
	Ref     string // the customer's own id for it, if the vendor has such a thing
	From    string
	To      string
	Subject string
	Size    int // about how many bytes Mail retains
	Reading int // about how many it takes to render Mail and read it; zero for a mail that is always small
	Mail    Mail
	Hold    *callback.Hold // keeps callbacks behind the reply to the send

	At     time.Time
	Rule   *mailbox.Rule // the mailbox that gave it its timeline, if one did
	Notice bool          // from the vendor to its customer
	State  mailbox.State
	Events []Event

	plan   []mailbox.Step // still to come
	since  time.Time      // what the first of them counts from
	giveUp time.Time
	gained int // bytes, since it was accepted
	links  firstLinks
	timer  clock.Timer
	store  *Store
}

// Event is a step and its time.
type Event struct {
	At    time.Time
	Step  *mailbox.Step
	Visit *Visit // of an open or click
}

// Visit is a reader's request for a pixel or link.
type Visit struct {
	URL    string // where a click leads
	Header http.Header
}

// Mail is a vendor's side of a message: its content, and the dialect in which it tells the story.
type Mail interface {
	// Source renders the mail as MIME. It runs outside the sandbox's lock, so it
	// may read only what never changes.
	Source(m *Message) []byte
	// Word is what the vendor calls step when it follows past, or "" if it says nothing.
	Word(past []Event, step *mailbox.Step) string
}

// Tracked is Mail whose links the vendor rewrites.
type Tracked interface {
	// Links lists where they lead, in the order of the mail. Like Source, it needs no lock.
	Links() []string
}

// TrackedImages is Tracked mail whose images on the web the vendor rewrites too.
type TrackedImages interface {
	// Images lists where they are, in the order of the mail.
	Images() []string
}

// Plan is what is to become of a message.
type Plan struct {
	Timeline []mailbox.Step
	Rule     *mailbox.Rule // whose timeline it is
	Start    time.Time     // what the first step counts from, if that is later than now
	GiveUp   time.Time     // when it expires if still in transit; zero for never
}

// Plain is Mail that is MIME already and that no vendor reports on.
type Plain []byte

// Source implements Mail.
func (p Plain) Source(*Message) []byte { return p }

// Word implements Mail.
func (Plain) Word([]Event, *mailbox.Step) string { return "" }

// Envelope is what a rule's conditions see of m.
func (m *Message) Envelope() rule.Mail { return rule.Mail{From: m.From, To: m.To, Subject: m.Subject} }

// Envelopes is fault.Target.Mails for messages.
func Envelopes(messages []*Message) func() []rule.Mail {
	return func() (mails []rule.Mail) {
		for _, m := range messages {
			mails = append(mails, m.Envelope())
		}
		return mails
	}
}

// Callback starts a callback about the latest step of m.
func (m *Message) Callback(event, url string, body []byte) callback.Call {
	return callback.Call{
		Vendor: m.Vendor, Account: m.Account, MessageID: m.ID,
		Mail: m.Envelope(), Step: len(m.Events) - 1, Hold: m.Hold,
		Event: event, URL: url, Body: body, Header: http.Header{"Content-Type": {"application/json"}},
	}
}
