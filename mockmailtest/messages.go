package mockmailtest

import (
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
)

// Query chooses messages. An empty field matches any.
type Query struct {
	Vendor  string
	To      string // an address or a glob
	Subject string // a part of it
	State   string // queued, deferred, delivered, bounced or expired
	From    string // an address or a glob
	Step    string // one that has happened, such as open or complain
	Ref     string // the sender's own id
	Body    string // a part of its text, its visible text, its HTML or a link's target, in any case

	Timeout time.Duration // of a wait, in real time; 10 s if zero
}

func (q Query) filters() url.Values {
	return url.Values{
		"vendor": {q.Vendor}, "to": {q.To}, "subject": {q.Subject}, "state": {q.State},
		"from": {q.From}, "step": {q.Step}, "ref": {q.Ref}, "body": {q.Body},
	}
}

// Message is one mail to one recipient.
type Message struct {
	ID          string   `json:"id"`
	Vendor      string   `json:"vendor"`
	From        string   `json:"from"`
	To          string   `json:"to"`
	Subject     string   `json:"subject"`
	State       string   `json:"state"`
	HTML        string   `json:"html"`
	Text        string   `json:"text"`
	Links       []string `json:"links"`        // as the recipient has them
	LinkTargets []string `json:"link_targets"` // where they lead

	Ref         string       `json:"ref"` // the sender's own id for it
	Attachments []Attachment `json:"attachments"`
	Timeline    []Event      `json:"timeline"` // what has happened, oldest first
	Due         []Event      `json:"due"`      // what is still to happen

	VisibleText string `json:"visible_text"`  // what a reader sees of the HTML, if there is no text part
	OneTimeCode string `json:"one_time_code"` // what the mail calls one, if anything
}

// Attachment describes a part of a message. Sandbox.Attachment has its content.
type Attachment struct {
	Name        string `json:"name"`
	ContentType string `json:"content_type"`
	Size        int    `json:"size"`
	Inline      bool   `json:"inline"`
}

// Event is a step of a message, with its time.
type Event struct {
	At     time.Time `json:"at"`
	Do     string    `json:"do"`
	Code   int       `json:"code"`
	Status string    `json:"status"`
	Reason string    `json:"reason"`
	URL    string    `json:"url"` // of a click
}

// WaitForMessage returns the newest message that matches, once there is one.
// When the query's time is up it fails the test, and says what came nearest.
func (b *Sandbox) WaitForMessage(q Query) Message {
	b.t.Helper()
	return b.Message(newest[Message](b, "/messages", waiting(q.filters(), 1, q.Timeout), 1)[0].ID)
}

// WaitForMessages is Messages, once at least count match.
func (b *Sandbox) WaitForMessages(count int, q Query) []Message {
	b.t.Helper()
	return b.messages(waiting(q.filters(), count, q.Timeout))
}

// Messages returns those that match now, newest first.
func (b *Sandbox) Messages(q Query) []Message {
	b.t.Helper()
	return b.messages(q.filters())
}

// messages adds the content, which a list leaves out.
func (b *Sandbox) messages(filters url.Values) []Message {
	b.t.Helper()
	messages := list[Message](b, "/messages", filters)
	for i, m := range messages {
		messages[i] = b.Message(m.ID)
	}
	return messages
}

func messagePath(id string) string { return "/messages/" + url.PathEscape(id) }

// Message returns the one with the vendor's id.
func (b *Sandbox) Message(id string) (m Message) {
	b.t.Helper()
	b.call(http.MethodGet, messagePath(id), nil, &m)
	return m
}

// RawMessage returns a message's MIME source.
func (b *Sandbox) RawMessage(id string) []byte {
	b.t.Helper()
	return b.download(messagePath(id) + "/raw")
}

// Attachment returns the content of one of a message's Attachments, counted from 0.
func (b *Sandbox) Attachment(id string, index int) []byte {
	b.t.Helper()
	return b.download(messagePath(id) + "/attachments/" + strconv.Itoa(index))
}

// Step makes something happen to a message now, such as an open. It returns the
// message once the step's callbacks have been attempted.
func (b *Sandbox) Step(id string, step Step) (m Message) {
	b.t.Helper()
	b.call(http.MethodPost, messagePath(id)+"/steps", wire.JSON(step.wire()), &m)
	return m
}
