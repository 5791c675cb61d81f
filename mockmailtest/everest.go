package mockmailtest

import (
	"net/url"
	"time"
)

// EverestQuery chooses Everest's events. An empty field matches any.
type EverestQuery struct {
	Event     string
	MessageID string
	To        string // a part of it

	Timeout time.Duration // of a wait, in real time; 10 s if zero
}

func (q EverestQuery) filters() url.Values {
	return url.Values{"event": {q.Event}, "messageId": {q.MessageID}, "to": {q.To}}
}

// EverestEvent is an event as Everest would hold it, with the fields that its cache has filled in.
type EverestEvent struct {
	Event      string         `json:"event"`
	EventTime  int64          `json:"eventTime"` // Unix milliseconds
	MessageID  string         `json:"messageId"`
	From       string         `json:"from"`
	To         string         `json:"to"`
	Subject    string         `json:"subject"`
	Tags       []string       `json:"tags"`
	Properties map[string]any `json:"properties"`
	BounceCode int            `json:"bounceCode"`
	Reason     string         `json:"reason"`
	URL        string         `json:"url"`
}

// EverestEvents returns those that match now, newest first. What Everest would have discarded is among the Findings.
func (b *Sandbox) EverestEvents(q EverestQuery) []EverestEvent {
	b.t.Helper()
	return list[EverestEvent](b, "/everest/events", q.filters())
}

// WaitForEverestEvents is EverestEvents, once at least count match.
func (b *Sandbox) WaitForEverestEvents(count int, q EverestQuery) []EverestEvent {
	b.t.Helper()
	return list[EverestEvent](b, "/everest/events", waiting(q.filters(), count, q.Timeout))
}
