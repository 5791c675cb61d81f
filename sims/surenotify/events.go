package surenotify

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	maxLogs      = 50
	logRetention = 30 * clock.Day
)

func allStatuses() []string { return append([]string{"accept", "retry"}, webhookEvents()...) }

type logEntry struct {
	MessageID string   `json:"messageId"`
	Status    string   `json:"status"`
	Mail      logMail  `json:"mail"`
	EventTime string   `json:"eventTime"`
	RawEvent  rawEvent `json:"rawEvent"`
}

type logMail struct {
	Subject   string                     `json:"subject"`
	Content   string                     `json:"content"`
	From      string                     `json:"from"`
	To        string                     `json:"to"`
	Sender    string                     `json:"sender"`
	Recipient string                     `json:"recipient"`
	Variables map[string]json.RawMessage `json:"variables"`
}

type rawEvent struct {
	Sort          string `json:"sort,omitempty"`
	LinkURL       string `json:"linkUrl,omitempty"`
	ClientHeaders string `json:"clientHeaders,omitempty"`
	*bounce
}

// search is a query with its defaults filled in. Both ends are inclusive, to the second.
type search struct {
	id, recipient string
	from, to      time.Time
	statuses      []string
}

// hit is an event that a search has found.
type hit struct {
	message.Event
	m      *message.Message
	status string
}

func queryEvents(x *simkit.Exchange, key string) {
	checkParams(x)
	var hits []hit
	var err error
	x.World.Read(func(tx *sandbox.Tx) {
		c := customer{tx, key}
		var s search
		s, err = parseSearch(x.Query(), tx.Clock.Now())
		if err == nil {
			hits = s.run(c)
		}
	})
	if err != nil {
		badRequest(x, err)
		return
	}
	if err := simkit.SendArray(x, `{"logs":`, hits, hit.entry, "}"); err != nil {
		refuse(x, http.StatusInternalServerError, err.Error())
		return
	}
	x.OnReceived(func(tx *sandbox.Tx) {
		for _, h := range hits {
			tx.ConfirmSend(h.m)
			if tellsOutcome(h.status) {
				tx.Told(h.m, h.Step)
			}
		}
	})
}

func checkParams(x *simkit.Exchange) {
	q, known := x.Query(), []string{"id", "recipient", "from", "to", "status"}
	x.CheckParams(known...)
	for _, param := range known {
		if q.Has(param) && q.Get(param) == "" {
			x.Find(emptyParameter.Found("the parameter %s is empty, so the query is answered as if it had none", param))
		}
	}
	if recipient := q.Get("recipient"); strings.Contains(recipient, " ") {
		x.Find(journal.UnknownField.Found("recipient is read as %q: in a query, + is a space, so write it as %%2B",
			recipient))
	}
}

func parseSearch(q url.Values, now time.Time) (s search, err error) {
	s = search{id: q.Get("id"), recipient: q.Get("recipient"), statuses: allStatuses()}
	if list := q.Get("status"); list != "" {
		s.statuses = strings.Split(list, ",")
	}
	for _, status := range s.statuses {
		if !slices.Contains(allStatuses(), status) {
			return s, errors.New(suggest.Unknown("status", status, allStatuses()))
		}
	}
	if s.from, err = parseTime(q, "from"); err != nil {
		return s, err
	}
	if s.to, err = parseTime(q, "to"); err != nil {
		return s, err
	}
	switch hasFrom, hasTo := q.Get("from") != "", q.Get("to") != ""; {
	case !hasFrom && !hasTo:
		s.from, s.to = addMonths(now, -1), now
	case !hasFrom:
		s.from = addMonths(s.to, -1)
	case !hasTo:
		s.to = addMonths(s.from, 1)
	case s.from.After(s.to):
		return s, errors.New("from is after to")
	}
	if oldest := now.Add(-logRetention); s.from.Before(oldest) {
		s.from = oldest
	}
	return s, nil
}

func parseTime(q url.Values, param string) (time.Time, error) {
	if q.Get(param) == "" {
		return time.Time{}, nil
	}
	t, ok := wire.ParseTime(q.Get(param))
	if _, offset := t.Zone(); !ok || offset != 0 {
		return t, fmt.Errorf("%s must be a UTC time such as 2019-12-15T08:38:32Z, not %q", param, q.Get(param))
	}
	return t.UTC(), nil
}

// addMonths stays within the month: a month before 31 March is 28 February, not 3 March.
func addMonths(t time.Time, months int) time.Time {
	moved := t.AddDate(0, months, 0)
	if moved.Day() != t.Day() {
		moved = moved.AddDate(0, 0, -moved.Day())
	}
	return moved
}

func (s search) candidates(c customer) []*message.Message {
	store := c.tx.Messages
	switch {
	case s.id != "": // it wins over recipient
		if m := store.Get(s.id); m != nil {
			return []*message.Message{m}
		}
		return nil
	case s.recipient != "":
		return store.ByRecipient(s.recipient)
	}
	return store.ByAccount(name, c.key)
}

// run returns the oldest matches, oldest first.
func (s search) run(c customer) (hits []hit) {
	consider := func(h hit) {
		if h.At.Unix() < s.from.Unix() || h.At.Unix() > s.to.Unix() || !slices.Contains(s.statuses, h.status) {
			return
		}
		place := sort.Search(len(hits), func(i int) bool { return hits[i].At.After(h.At) })
		hits = slices.Insert(hits, place, h)
		hits = hits[:min(len(hits), maxLogs)]
	}
	for _, m := range s.candidates(c) {
		if m.At.Unix() > s.to.Unix() || len(hits) == maxLogs && !m.At.Before(hits[maxLogs-1].At) {
			break // no event is older than its message, and the messages only get newer
		}
		if m.Vendor != name || m.Account != c.key {
			continue
		}
		consider(hit{message.Event{At: m.At}, m, "accept"})
		for i, e := range m.Events {
			for _, status := range statuses(wasDelivered(m.Events[:i]), e.Step) {
				consider(hit{e, m, status})
			}
		}
	}
	return hits
}

func (h hit) entry() logEntry {
	m, ml := h.m, h.m.Mail.(*mail)
	entry := logEntry{MessageID: m.ID, Status: h.status, EventTime: h.At.Format(time.RFC3339), Mail: logMail{
		Subject: m.Subject, Content: ml.html(), From: display(ml.from.Name, m.From), To: display(ml.toName, m.To),
		Sender: m.From, Recipient: m.To, Variables: ml.variables.object(),
	}}
	if h.Visit != nil {
		entry.RawEvent.ClientHeaders = clientHeaders(h.Visit.Header)
	}
	switch h.status {
	case "click":
		entry.RawEvent.Sort, entry.RawEvent.LinkURL = strconv.Itoa(h.Step.Link), h.Visit.URL
	case "bounce":
		entry.RawEvent.bounce = bounceOf(h.Step, strconv.Itoa(h.Step.Code))
	}
	return entry
}
