package message

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

// upcoming is what happens next to a message that stands in state with plan ahead of it.
func (m *Message) upcoming(state mailbox.State, plan []mailbox.Step, since time.Time) (Event, bool) {
	var next Event
	if len(plan) > 0 {
		next = Event{At: since.Add(plan[0].After.Std()), Step: &plan[0]}
	}
	if state.InTransit() && !m.giveUp.IsZero() && (next.Step == nil || next.At.After(m.giveUp)) {
		next = Event{At: m.giveUp, Step: &mailbox.Step{
			Do: mailbox.Expire, Code: 451, Status: "4.4.7", Reason: "Delivery time expired",
		}}
	}
	return next, next.Step != nil
}

// Due lists the steps that are still to come, with their times.
func (m *Message) Due() (due []Event) {
	state, plan, since := m.State, m.plan, m.since
	for {
		next, ok := m.upcoming(state, plan, since)
		if !ok {
			return due
		}
		due = append(due, next)
		if next.Step.Do == mailbox.Expire {
			return due
		}
		state, _ = state.Then(next.Step.Do)
		plan, since = plan[1:], next.At
	}
}

func (m *Message) schedule() {
	if next, ok := m.upcoming(m.State, m.plan, m.since); ok {
		m.store.clock.Schedule(&m.timer, next.At, m)
	} else {
		m.store.clock.Stop(&m.timer)
	}
}

// Fire implements clock.Job: it takes the step that is due.
func (m *Message) Fire() {
	next, _ := m.upcoming(m.State, m.plan, m.since)
	m.take(next.Step)
}

// take performs the next planned step, or the expiry, now.
func (m *Message) take(step *mailbox.Step) {
	if step.Do == mailbox.Expire {
		m.plan = nil
	} else {
		m.plan = m.plan[1:]
	}
	m.since = m.store.clock.Now()
	defer m.schedule()
	if err := m.perform(step, nil); err != nil {
		m.store.hooks.Skipped(m, err)
	}
}

// Hurry takes the planned steps now, up to the one that delivers or bounces the mail.
func (m *Message) Hurry() {
	for m.State.InTransit() && len(m.plan) > 0 {
		m.take(&m.plan[0])
	}
}

// WillArrive reports whether the mail is in transit and bound to be delivered.
func (m *Message) WillArrive() bool {
	return slices.ContainsFunc(m.Due(), func(e Event) bool { return e.Step.Do == mailbox.Deliver })
}

// Force makes a step happen now, beside the plan. A forced delivery stands in
// for the planned outcome, and a forced bounce ends the plan. The visit is that of
// an open or a click, or nil.
func (m *Message) Force(step *mailbox.Step, visit *Visit) error {
	if m.Notice {
		return errors.New("this is the vendor's own mail to its customer, and has no timeline")
	}
	if err := m.perform(step, visit); err != nil {
		return err
	}
	switch step.Do {
	case mailbox.Bounce:
		m.plan = nil
	case mailbox.Deliver:
		outcome := slices.IndexFunc(m.plan, func(s mailbox.Step) bool { return s.Do != mailbox.Defer })
		if outcome < 0 {
			outcome = len(m.plan) - 1
		}
		m.plan, m.since = m.plan[outcome+1:], m.store.clock.Now()
	}
	m.schedule()
	return nil
}

func (m *Message) perform(step *mailbox.Step, visit *Visit) error {
	state, err := m.State.Then(step.Do)
	if err != nil {
		return err
	}
	if outcome := m.State.InTransit() && !state.InTransit(); len(m.Events) >= limits.EventsPerMessage && !outcome {
		return fmt.Errorf("the mail has %d steps already, which is the most", limits.EventsPerMessage)
	}
	e := Event{At: m.store.clock.Now(), Step: step, Visit: visit}
	if visit == nil {
		if e.Visit, err = m.ScriptedVisit(step); err != nil {
			return err
		}
	}
	m.State, m.Events = state, append(m.Events, e)
	m.store.charge(m, e)
	m.store.hooks.Stepped(m, e)
	return nil
}
