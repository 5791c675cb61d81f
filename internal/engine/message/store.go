package message

import (
	"iter"
	"math"
	"strings"

	"github.com/mockmail/mockmail/internal/base/ring"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

// Hooks hear what happens in a Store.
type Hooks interface {
	Stepped(m *Message, e Event)
	Skipped(m *Message, why error)
}

// Store holds the newest messages that fit its bound. Every list that it
// returns is oldest first, and is good until the store next changes.
type Store struct {
	clock *clock.Clock
	hooks Hooks
	bound ring.Bound
	log   ring.Log[*Message]

	byID        map[string]*Message
	byRecipient index[string]
	byAccount   index[owner]
	byRef       index[reference]
	indexed     int // the most messages that those have held, since maps never shrink
}

type owner struct{ vendor, account string }

type reference struct {
	owner
	ref string
}

// index lists messages by key. Eviction takes the oldest message of all, which
// is at the front of each of its lists.
type index[K comparable] map[K][]*Message

func (x index[K]) add(key K, m *Message) { x[key] = append(x[key], m) }

func (x index[K]) shift(key K) {
	if list := x[key]; len(list) > 1 {
		list[0], x[key] = nil, list[1:]
	} else {
		delete(x, key)
	}
}

// NewStore returns an empty store whose messages live on c.
func NewStore(c *clock.Clock, bound ring.Bound, hooks Hooks) *Store {
	s := &Store{clock: c, hooks: hooks, bound: bound}
	s.log = ring.Log[*Message]{Bound: bound, OnEvict: s.forget}
	s.reindex()
	return s
}

// overhead is about what a message takes beside its content.
const overhead = 600

// Bytes is about what m takes when it is accepted.
func (m *Message) Bytes() int { return overhead + m.Size + len(m.Subject) }

// Accept stores m and starts its timeline.
func (s *Store) Accept(m *Message, plan Plan) {
	m.At, m.State, m.store = s.clock.Now(), mailbox.Queued, s
	if m.Notice {
		m.State = mailbox.Delivered
	}
	m.Rule, m.plan, m.since, m.giveUp = plan.Rule, plan.Timeline, m.At, plan.GiveUp
	if plan.Start.After(m.At) {
		m.since = plan.Start
	}
	s.log.Add(m, m.Bytes())
	s.remember(m)
	m.schedule()
}

func (s *Store) remember(m *Message) {
	s.byID[m.ID], s.indexed = m, max(s.indexed, s.log.Len())
	s.byRecipient.add(strings.ToLower(m.To), m)
	if !m.Notice {
		s.byAccount.add(owner{m.Vendor, m.Account}, m)
	}
	if m.Ref != "" {
		s.byRef.add(reference{owner{m.Vendor, m.Account}, m.Ref}, m)
	}
}

// charge counts an event against the bound, with the reader's header that it keeps.
func (s *Store) charge(m *Message, e Event) {
	size := 64
	if e.Visit != nil {
		size += 400 + len(e.Visit.URL)
		for name, values := range e.Visit.Header {
			size += 64 + len(name) + len(strings.Join(values, ""))
		}
	}
	m.gained += size
	s.log.Charge(size)
}

func (s *Store) forget(m *Message) {
	s.clock.Stop(&m.timer)
	s.log.Charge(-m.gained)
	delete(s.byID, m.ID)
	s.byRecipient.shift(strings.ToLower(m.To))
	if !m.Notice {
		s.byAccount.shift(owner{m.Vendor, m.Account})
	}
	if m.Ref != "" {
		s.byRef.shift(reference{owner{m.Vendor, m.Account}, m.Ref})
	}
	if s.log.Len() < s.indexed/2 {
		s.reindex()
	}
}

// ExpectPast comes before a message is accepted in the past. It widens the bound
// until the next Sort, so that eviction takes what is oldest, not what came first.
func (s *Store) ExpectPast() {
	if s.log.Len() == 2*s.bound.Items {
		s.Sort()
	}
	s.log.Bound = ring.Bound{Items: 2 * s.bound.Items, Bytes: math.MaxInt, Shelf: s.bound.Shelf}
}

// Sort restores the order of time, and the bound, after ExpectPast.
func (s *Store) Sort() {
	if s.log.Bound == s.bound {
		return
	}
	s.log.Sort(func(a, b *Message) int { return a.At.Compare(b.At) })
	s.reindex()
	s.log.Bound = s.bound
	s.log.Trim()
}

func (s *Store) reindex() {
	s.byID, s.byRecipient = map[string]*Message{}, index[string]{}
	s.byAccount, s.byRef = index[owner]{}, index[reference]{}
	s.indexed = 0
	for m := range s.log.Oldest() {
		s.remember(m)
	}
}

// Get returns the message with an id, or nil.
func (s *Store) Get(id string) *Message { return s.byID[id] }

// ByRecipient lists the messages to an address, in any case.
func (s *Store) ByRecipient(addr string) []*Message { return s.byRecipient[strings.ToLower(addr)] }

// ByAccount lists what an account has sent.
func (s *Store) ByAccount(vendor, account string) []*Message {
	return s.byAccount[owner{vendor, account}]
}

// ByRef lists an account's messages with a reference.
func (s *Store) ByRef(vendor, account, ref string) []*Message {
	return s.byRef[reference{owner{vendor, account}, ref}]
}

// Newest yields every message from the newest back.
func (s *Store) Newest() iter.Seq[*Message] { return s.log.Newest() }

// Oldest yields the messages in the order in which they were accepted.
func (s *Store) Oldest() iter.Seq[*Message] { return s.log.Oldest() }

// Len counts the messages held.
func (s *Store) Len() int { return s.log.Len() }

// Dropped counts the messages evicted.
func (s *Store) Dropped() int { return s.log.Dropped() }
