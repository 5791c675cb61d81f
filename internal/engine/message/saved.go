package message

import (
	"net/http"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// saved is a message in a snapshot. Its vendor saves its Mail.
type saved struct {
	ID      string    `cbor:"id"`
	Vendor  string    `cbor:"vendor"`
	Account string    `cbor:"account"`
	Ref     string    `cbor:"ref,omitempty"`
	From    string    `cbor:"from"`
	To      string    `cbor:"to"`
	Subject string    `cbor:"subject"`
	Size    int       `cbor:"size"`
	Reading int       `cbor:"reading,omitempty"`
	At      time.Time `cbor:"at"`
	Notice  []byte    `cbor:"notice,omitempty"` // the MIME source of one

	Rule   snapshot.Shared[savedRule] `cbor:"rule,omitzero"`
	Events []savedEvent               `cbor:"events,omitempty"`
	Plan   savedSteps                 `cbor:"plan,omitzero"`
	Since  time.Time                  `cbor:"since"`
	GiveUp time.Time                  `cbor:"give_up"`
	Timer  *clock.Mark                `cbor:"timer,omitempty"`
}

// savedRule is what a message shows of its mailbox, which may have been removed since.
type savedRule struct {
	ID    string `cbor:"id,omitempty"`
	Name  string `cbor:"name,omitempty"`
	Match string `cbor:"match"`
	Phase string `cbor:"phase,omitempty"`
}

type savedSteps = snapshot.Shared[[]mailbox.Step]

type savedEvent struct {
	At     time.Time   `cbor:"at"`
	Step   savedSteps  `cbor:"step"` // of one step
	URL    string      `cbor:"url,omitempty"`
	Header http.Header `cbor:"header,omitempty"`
	Visit  bool        `cbor:"visit,omitempty"`
}

// stretch is some steps of a timeline, which many messages share.
type stretch struct {
	first *mailbox.Step
	steps int
}

// held is a message with what may change of it, as that was at one instant. Steps are only ever appended or cut off.
type held struct {
	*Message
	events []Event
	plan   []mailbox.Step
	since  time.Time
	timer  *clock.Mark
}

// Save puts the messages into a snapshot. It returns each vendor's, oldest first and without the notices.
func (s *Store) Save(f *snapshot.Folder) map[string][]*Message {
	byVendor := map[string][]*Message{}
	sv := saver{snapshot.Numbering[*mailbox.Rule]{}, snapshot.Numbering[stretch]{}}
	snapshot.PutLongLog(f, "messages", &s.log, func(m *Message) held {
		if !m.Notice {
			byVendor[m.Vendor] = append(byVendor[m.Vendor], m)
		}
		return held{m, m.Events, m.plan, m.since, s.clock.Mark(&m.timer)}
	}, sv.save)
	return byVendor
}

type saver struct {
	rules     snapshot.Numbering[*mailbox.Rule]
	stretches snapshot.Numbering[stretch]
}

func (s saver) save(m held) *saved {
	v := &saved{
		ID: m.ID, Vendor: m.Vendor, Account: m.Account, Ref: m.Ref, From: m.From, To: m.To, Subject: m.Subject,
		Size: m.Size, Reading: m.Reading, At: m.At, Events: make([]savedEvent, len(m.events)),
		Since: m.since, GiveUp: m.giveUp, Timer: m.timer,
	}
	if m.Notice {
		v.Notice = m.Mail.Source(m.Message)
	}
	if r := m.Rule; r != nil {
		v.Rule = snapshot.Share(s.rules, r, func() *savedRule { return &savedRule{r.ID, r.Name, r.Match, r.Phase} })
	}
	for i, e := range m.events {
		step := snapshot.Share(s.stretches, stretch{e.Step, 1}, func() *[]mailbox.Step {
			return &[]mailbox.Step{*e.Step}
		})
		v.Events[i] = savedEvent{At: e.At, Step: step, Visit: e.Visit != nil}
		if e.Visit != nil {
			v.Events[i].URL, v.Events[i].Header = e.Visit.URL, e.Visit.Header
		}
	}
	if len(m.plan) > 0 {
		v.Plan = snapshot.Share(s.stretches, stretch{&m.plan[0], len(m.plan)}, func() *[]mailbox.Step {
			return new(m.plan)
		})
	}
	return v
}
