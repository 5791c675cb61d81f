package everest

import (
	"crypto/sha256"
	"time"

	"github.com/mockmail/mockmail/internal/base/ring"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// event is an accepted event as Everest would hold it. It never changes.
type event struct {
	fields
	Meta   provenance `json:"_mockmail" doc:"What mockmail knows beside Everest's fields."`
	thread *thread
	vague  bool // it could be about more than one recipient of its message
}

type provenance struct {
	Account    string    `json:"account"`
	ReceivedAt time.Time `json:"received_at"`
	Timeline   int       `json:"timeline" doc:"The id of its message's timeline."`
	Cached     []string  `json:"cached" doc:"The fields that came from the cache."`
	Defaulted  bool      `json:"event_time_defaulted,omitempty" doc:"It had no eventTime, and has the time of its arrival."`
}

// thread is the events that Everest takes to be about one message, and their cache.
type thread struct {
	id        int
	messageID string
	keys      []threadKey
	cache     cache
	events    []*event // in the order of arrival
}

// threadKey is a messageId, or the three fields that stand in for one.
type threadKey struct {
	account, messageID string
	standIn            [sha256.Size]byte // a digest, since a key can outlive the event that paid for its size
}

type discard struct {
	loss
	Account string    `json:"account"`
	At      time.Time `json:"at"`
}

type store struct {
	events   ring.Log[*event]
	discards ring.Log[discard]
	threads  map[threadKey]*thread
	begun    int // threads so far
	ended    int // those whose events have all been evicted
	quality  quality
}

// peek is the store for a reader.
func peek(tx *sandbox.Tx) *store { return sandbox.State[store](tx, name) }

// open is peek for a writer.
func open(tx *sandbox.Tx) *store {
	st := peek(tx)
	if st.threads == nil {
		st.threads, st.discards.Bound = map[threadKey]*thread{}, tx.Limits().JournalBound(tx.Shelf)
		st.events.Bound, st.events.OnEvict = tx.Limits().MessageBound(tx.Shelf), st.forget
	}
	return st
}

func (st *store) discard(account string, l loss, now time.Time) {
	st.discards.Add(discard{l, account, now}, 200+len(l.Reason))
	st.quality.Discards++
}

const (
	eventOverhead = 800
	itemOverhead  = 80 // of a property or a tag
)

// add takes an event that had so many bytes as it was sent.
func (st *store) add(account string, f *fields, size int, now time.Time) *event {
	t := st.threadOf(account, f)
	e := &event{fields: *f, thread: t, Meta: provenance{Account: account, ReceivedAt: now, Timeline: t.id}}
	t.cache.complete(e)
	if e.EventTime == nil {
		e.EventTime, e.Meta.Defaulted = new(now.UnixMilli()), true
	}
	if fallback, ok := fallbackKey(account, &e.fields); ok && st.threads[fallback] == nil {
		st.link(fallback, t)
	}
	t.events = append(t.events, e)
	st.events.Add(e, eventOverhead+max(size, e.size()))
	return e
}

// size is that of the fields which the cache can fill. They count for each event that
// shows them, or one large field could make a list of any size.
func (f *fields) size() int {
	size := len(f.From) + len(f.IP) + len(f.SMTPFrom) + len(f.SMTPTo) + len(f.Subject) + len(f.To)
	for _, tag := range f.Tags {
		size += itemOverhead + len(tag)
	}
	for name, value := range f.Properties {
		size += itemOverhead + len(name) + len(value)
	}
	return size
}

// hasStandIn reports the three fields by which an event is correlated without a messageId.
func (f *fields) hasStandIn() bool { return f.IP != "" && f.To != "" && f.SendTime != nil }

func fallbackKey(account string, f *fields) (threadKey, bool) {
	if !f.hasStandIn() {
		return threadKey{}, false
	}
	return threadKey{account: account, standIn: sha256.Sum256(wire.JSON([]any{f.IP, f.To, *f.SendTime}))}, true
}

func (st *store) threadOf(account string, f *fields) *thread {
	byID := threadKey{account: account, messageID: f.MessageID}
	if t := st.threads[byID]; t != nil {
		return t
	}
	// Two different ids are two messages, whatever else they share.
	fallback, _ := fallbackKey(account, f)
	t := st.threads[fallback]
	if t == nil || f.MessageID != "" && t.messageID != "" {
		st.begun++
		t = &thread{id: st.begun}
	}
	if f.MessageID != "" {
		t.messageID = f.MessageID
		st.link(byID, t)
	}
	return t
}

// maxKeys bounds a thread whose events keep changing their ip, to or sendTime.
const maxKeys = 2 * maxRecipients

func (st *store) link(key threadKey, t *thread) {
	if len(t.keys) < maxKeys || key.messageID != "" {
		st.threads[key], t.keys = t, append(t.keys, key)
	}
}

func (st *store) forget(e *event) {
	t := e.thread
	t.events[0], t.events = nil, t.events[1:]
	if len(t.events) > 0 {
		t.cache.forget(e)
		return
	}
	st.ended++
	for _, key := range t.keys {
		delete(st.threads, key)
	}
}
