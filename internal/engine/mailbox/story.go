package mailbox

import (
	"strings"
	"time"
)

// Story is everything that a scenario says about one address.
type Story struct {
	Timeline []Step
	Validity Validity
	Stated   bool   // the scenario wrote the validity, so it outranks a vendor's own judgement
	Detail   string // the scenario's word for why
	Full     bool
	Retry    time.Duration // when asking again could help; zero if it could not
	Clears   bool          // once Retry has passed, the address is Verified
	Lookup   time.Duration
	By       *Rule // the first mailbox that matched
}

// retryUnreachable is the pause advised for a server that may never answer.
const retryUnreachable = 5 * time.Minute

// tell derives the validation from the timeline, so that a validator and a sender agree.
func tell(m *Mailbox) Story {
	s := Story{Timeline: m.Timeline, Validity: Verified, Lookup: m.Lookup.Std()}
	state := Queued
	for i := range m.Timeline {
		step := &m.Timeline[i]
		if state == Deferred {
			s.Retry += step.After.Std()
		}
		switch {
		case step.Do == Bounce && state == Delivered: // the server takes everything and refuses later
			s.Validity, s.Detail, s.Retry, s.Clears = Unknown, "acceptAll", 0, false
		case step.Do == Bounce:
			s.Validity, s.Retry, s.Full = Undeliverable, 0, strings.HasSuffix(step.Status, ".2.2")
			if strings.HasSuffix(step.Status, ".2.1") {
				s.Detail = "mailboxDisabled"
			}
		case step.Do == Deliver && state == Deferred:
			s.Validity, s.Retry, s.Clears = Unknown, max(s.Retry, time.Second), true
		}
		state, _ = state.Then(step.Do)
	}
	if state == Deferred {
		s.Validity, s.Retry = Unreachable, retryUnreachable
	}
	return s.stating(m.Validity, m.Detail)
}

func (s Story) stating(validity Validity, detail string) Story {
	if validity != "" && validity != s.Validity {
		s = Story{Timeline: s.Timeline, Validity: validity, Lookup: s.Lookup, By: s.By}
	}
	s.Stated = s.Stated || validity != ""
	if detail != "" {
		s.Detail = detail
	}
	return s
}

// under lays a mailbox without a timeline over s.
func (s Story) under(top *Story) Story {
	if top == nil {
		return s
	}
	s.Lookup, s.By = max(s.Lookup, top.Lookup), top.By
	if top.Stated {
		return s.stating(top.Validity, top.Detail)
	}
	return s.stating("", top.Detail)
}
