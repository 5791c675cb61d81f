package message

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// Loader reads a snapshot's messages.
type Loader struct {
	// Rename gives an account the name that it has now.
	Rename func(vendor, account string) string
	// CheckVendor refuses a name that is no vendor's.
	CheckVendor func(name string) error
	// CheckStep vets a step as a scenario's is.
	CheckStep func(*mailbox.Step) error

	store     *Store
	rules     []*mailbox.Rule
	stretches [][]mailbox.Step
}

// Load fills an empty store. It returns each vendor's messages as Save did, and all but the notices lack their Mail.
func (l Loader) Load(s *Store, in *snapshot.Source) (map[string][]*Message, error) {
	l.store = s
	byVendor := map[string][]*Message{}
	err := snapshot.GetLog(in, "messages", &s.log, "--max-messages or --max-message-bytes", l.message)
	for m := range s.log.Oldest() {
		s.remember(m)
		if !m.Notice {
			byVendor[m.Vendor] = append(byVendor[m.Vendor], m)
		}
	}
	return byVendor, err
}

func (l *Loader) message(v *saved) (m *Message, err error) {
	m = &Message{
		ID: v.ID, Vendor: v.Vendor, Account: l.Rename(v.Vendor, v.Account), Ref: v.Ref,
		From: v.From, To: v.To, Subject: v.Subject, Size: v.Size, Reading: v.Reading,
		At: v.At, Notice: len(v.Notice) > 0, State: mailbox.Queued, since: v.Since, giveUp: v.GiveUp, store: l.store,
	}
	if m.Notice {
		m.Mail = Plain(v.Notice)
	}
	if v.Rule != (snapshot.Shared[savedRule]{}) {
		if m.Rule, err = snapshot.Resolve(&l.rules, v.Rule, loadRule); err != nil {
			return nil, err
		}
	}
	if err := l.replay(m, v.Events); err != nil {
		return nil, err
	}
	if v.Plan != (savedSteps{}) {
		if m.plan, err = snapshot.Resolve(&l.stretches, v.Plan, l.steps); err != nil {
			return nil, err
		}
	}
	if _, waits := m.upcoming(m.State, m.plan, m.since); waits != (v.Timer != nil) || waits && m.Notice {
		return nil, errors.New("a message's timer does not fit its steps")
	}
	if err := cmp.Or(snapshot.Counts(v.Size, v.Reading), l.CheckVendor(v.Vendor)); err != nil {
		return nil, err
	}
	return m, l.store.clock.Resume(&m.timer, v.Timer, m)
}

func loadRule(v *savedRule) (*mailbox.Rule, error) {
	r := new(mailbox.Rule)
	r.ID, r.Name, r.Match, r.Phase = v.ID, v.Name, v.Match, v.Phase
	return r, nil
}

// replay gives m its past, and the state that follows from it. Nobody hears of it.
func (l *Loader) replay(m *Message, events []savedEvent) error {
	if len(events) > limits.EventsPerMessage+1 { // its outcome always has room
		return fmt.Errorf("a message has over %d steps", limits.EventsPerMessage)
	}
	for _, v := range events {
		steps, err := snapshot.Resolve(&l.stretches, v.Step, l.steps)
		if err != nil {
			return err
		}
		e := Event{At: v.At, Step: &steps[0]}
		if v.Visit || e.Step.Do == mailbox.Open || e.Step.Do == mailbox.Click {
			e.Visit = &Visit{URL: v.URL, Header: v.Header}
		}
		if m.State, err = m.State.Then(e.Step.Do); err != nil {
			return err
		}
		m.Events = append(m.Events, e)
		if !m.Notice {
			l.store.charge(m, e)
		}
	}
	return nil
}

func (l *Loader) steps(v *[]mailbox.Step) ([]mailbox.Step, error) {
	if len(*v) == 0 || len(*v) > limits.EventsPerMessage {
		return nil, errors.New("a timeline is empty, or too long")
	}
	for _, step := range *v { // a copy, since a check fills in what a scenario leaves out
		if err := l.CheckStep(&step); err != nil {
			return nil, err
		}
	}
	return *v, nil
}
