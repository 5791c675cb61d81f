package everest

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// Everest's folder of a snapshot. Fields, discards and the quality have the names of the control API.
type (
	savedStore struct {
		Begun   int     `cbor:"begun"`
		Ended   int     `cbor:"ended"`
		Quality quality `cbor:"quality"`
	}
	savedEvent struct {
		Fields *fields                      `cbor:"fields"`
		Meta   provenance                   `cbor:"meta"`
		Vague  bool                         `cbor:"vague,omitempty"`
		Thread snapshot.Shared[savedThread] `cbor:"thread"`
	}
	savedThread struct {
		ID         int              `cbor:"id"`
		MessageID  string           `cbor:"message_id,omitempty"`
		Keys       []savedKey       `cbor:"keys,omitempty"`
		Recipients []savedRecipient `cbor:"recipients,omitempty"`
		Shared     fields           `cbor:"shared"`
		General    fields           `cbor:"general"`
		Overflowed bool             `cbor:"overflowed,omitempty"`
	}
	savedKey struct {
		MessageID string            `cbor:"message_id,omitempty"`
		StandIn   [sha256.Size]byte `cbor:"stand_in,omitzero"`
	}
	savedRecipient struct {
		Fields fields `cbor:"fields"`
		Latest int    `cbor:"latest"` // the place of that event in its thread
	}
)

func save(tx *sandbox.Tx, _ []*message.Message, out *snapshot.Folder) {
	st, threads := peek(tx), snapshot.Numbering[*thread]{}
	snapshot.Put(out, "store", savedStore{st.begun, st.ended, st.quality.snapshot()})
	snapshot.PutLog(out, "discards", &st.discards, func(d discard) *discard { return &d })
	snapshot.PutLog(out, "events", &st.events, func(e *event) *savedEvent {
		return &savedEvent{&e.fields, e.Meta, e.vague, snapshot.Share(threads, e.thread, e.thread.save)}
	})
}

func (t *thread) save() *savedThread {
	c := &t.cache
	v := &savedThread{ID: t.id, MessageID: t.messageID, Shared: c.shared, General: c.general, Overflowed: c.overflowed}
	for _, key := range t.keys {
		v.Keys = append(v.Keys, savedKey{key.messageID, key.standIn})
	}
	for _, r := range c.recipients {
		v.Recipients = append(v.Recipients, savedRecipient{r.fields, slices.Index(t.events, r.latest)})
	}
	return v
}

// loader reads the events. A thread's recipients come last, since they point to its events.
type loader struct {
	*store
	in         *sandbox.Loading
	met        []*thread
	recipients map[*thread][]savedRecipient
}

func load(tx *sandbox.Tx, in *sandbox.Loading) error {
	l := &loader{store: open(tx), in: in, recipients: map[*thread][]savedRecipient{}}
	v, err := snapshot.Get[savedStore](in.Source, "store")
	l.begun, l.ended, l.quality = v.Begun, v.Ended, v.Quality
	return cmp.Or(err, snapshot.Counts(v.Begun, v.Ended),
		snapshot.GetLog(in.Source, "discards", &l.discards, "--max-journal", func(d *discard) (discard, error) {
			d.Account = in.Account(d.Account)
			return *d, nil
		}),
		snapshot.GetLog(in.Source, "events", &l.events, "--max-messages or --max-message-bytes", l.event),
		l.fillCaches())
}

func (l *loader) event(v *savedEvent) (*event, error) {
	if v.Fields == nil || v.Fields.EventTime == nil ||
		!slices.Contains(eventNames, v.Fields.Event) || !v.Fields.sound() {
		return nil, errors.New("an event is not whole")
	}
	e := &event{fields: *v.Fields, Meta: v.Meta, vague: v.Vague}
	e.Meta.Account, e.Meta.Cached = l.in.Account(e.Meta.Account), append([]string{}, e.Meta.Cached...)
	t, err := snapshot.Resolve(&l.met, v.Thread, func(t *savedThread) (*thread, error) {
		return l.thread(t, e.Meta.Account)
	})
	if err != nil {
		return nil, err
	}
	e.thread, t.events = t, append(t.events, e)
	return e, nil
}

func (l *loader) thread(v *savedThread, account string) (*thread, error) {
	if !v.Shared.sound() || !v.General.sound() || len(v.Recipients) > maxRecipients || len(v.Keys) > maxKeys+1 {
		return nil, errors.New("a timeline is not whole")
	}
	t := &thread{id: v.ID, messageID: v.MessageID}
	t.cache = cache{shared: v.Shared, general: v.General, overflowed: v.Overflowed}
	for _, key := range v.Keys {
		t.keys = append(t.keys, threadKey{account, key.MessageID, key.StandIn})
		l.threads[t.keys[len(t.keys)-1]] = t
	}
	l.recipients[t] = v.Recipients
	return t, nil
}

func (l *loader) fillCaches() error {
	for t, recipients := range l.recipients {
		for _, r := range recipients {
			if r.Latest < 0 || r.Latest >= len(t.events) || !r.Fields.sound() {
				return errors.New("a timeline's cache is not whole")
			}
			t.cache.recipients = append(t.cache.recipients,
				&recipient{addresseeOf(&r.Fields), r.Fields, t.events[r.Latest]})
		}
	}
	return nil
}

// sound reports that f can be written as JSON.
func (f *fields) sound() bool {
	for _, value := range f.Properties {
		if !json.Valid(value) {
			return false
		}
	}
	return true
}
