package mockmailtest

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
)

// Webhook is a receiver of callbacks.
type Webhook struct {
	Vendor string   `json:"vendor"` // surenotify or sp247
	URL    string   `json:"url"`
	Events []string `json:"events,omitempty"` // for surenotify: only these
	Gate   string   `json:"gate,omitempty"`   // for sp247: only this one
}

// AddWebhook has a vendor post its callbacks to a URL, until the next Reset.
func (b *Sandbox) AddWebhook(w Webhook) {
	b.t.Helper()
	b.call(http.MethodPost, "/webhooks", wire.JSON(w), nil)
}

// CallbackQuery chooses callbacks. An empty field matches any.
type CallbackQuery struct {
	Vendor    string
	Event     string
	State     string // pending, delivered, failed, refused, dropped or recorded
	MessageID string
	To        string // the message's recipient, or a glob

	Timeout time.Duration // of a wait, in real time; 10 s if zero
}

func (q CallbackQuery) filters() url.Values {
	return url.Values{
		"vendor": {q.Vendor}, "event": {q.Event}, "state": {q.State}, "message_id": {q.MessageID}, "to": {q.To},
	}
}

// Callback is a webhook or a report, and what became of it.
type Callback struct {
	ID        int               `json:"id"`
	Vendor    string            `json:"vendor"`
	Event     string            `json:"event"`
	MessageID string            `json:"message_id"`
	To        string            `json:"to"` // the message's recipient
	URL       string            `json:"url"`
	Headers   map[string]string `json:"headers"`
	Body      json.RawMessage   `json:"body"`
	State     string            `json:"state"`
	Attempts  []Attempt         `json:"attempts"`
}

// Attempt is one POST of a callback.
type Attempt struct {
	At     time.Time `json:"at"`
	Status int       `json:"status"` // the receiver's, if it answered
	Error  string    `json:"error"`  // or else why not
}

// Callbacks returns those that match now, newest first.
func (b *Sandbox) Callbacks(q CallbackQuery) []Callback {
	b.t.Helper()
	return list[Callback](b, "/callbacks", q.filters())
}

// WaitForCallbacks is Callbacks, once at least count match.
func (b *Sandbox) WaitForCallbacks(count int, q CallbackQuery) []Callback {
	b.t.Helper()
	return list[Callback](b, "/callbacks", waiting(q.filters(), count, q.Timeout))
}

// ResendCallback posts a callback again, as a new one that no fault hits.
func (b *Sandbox) ResendCallback(id int) (c Callback) {
	b.t.Helper()
	b.call(http.MethodPost, "/callbacks/"+strconv.Itoa(id)+"/resend", nil, &c)
	return c
}
