// Package mailbox says what becomes of mail for an address, in no vendor's words.
package mailbox

import (
	"fmt"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// Validity is what a validation says of an address.
type Validity string

// The validities.
const (
	Verified      Validity = "verified"
	Disposable    Validity = "disposable"
	Unreachable   Validity = "unreachable"
	Illegitimate  Validity = "illegitimate"
	Undeliverable Validity = "undeliverable"
	Unknown       Validity = "unknown"
)

// Choices implements schema.Enum.
func (Validity) Choices() (string, []string) {
	return "validity", []string{"verified", "disposable", "unreachable", "illegitimate", "undeliverable", "unknown"}
}

// Mailbox is a scenario's rule for a set of addresses.
type Mailbox struct {
	Match string `json:"match" required:"true" doc:"The addresses: a glob with * and ?, in any case. A +tag is ignored."`
	rule.Conditions
	Description string         `json:"description,omitempty" doc:"A line for the dashboard."`
	Like        string         `json:"like,omitempty" doc:"A built-in or named mailbox that supplies whatever this one leaves out."`
	Validity    Validity       `json:"validity,omitempty" doc:"What a validation says. Derived from the timeline if left out."`
	Detail      string         `json:"detail,omitempty" doc:"The reason that a verbose validation gives, such as acceptAll."`
	Lookup      clock.Duration `json:"lookup,omitempty" doc:"How long a validation takes."`
	Timeline    []Step         `json:"timeline,omitempty" doc:"What happens to mail. If left out, the next mailbox that matches decides."`
}

// Check implements schema.Checker.
func (m *Mailbox) Check() error {
	if !strings.ContainsAny(m.Match, "@*") {
		return schema.Blame("match",
			"%q matches no address: write a whole address, or a glob such as \"*@example.com\"", m.Match)
	}
	if m.Timeline != nil && len(m.Timeline) == 0 {
		return schema.Blame("timeline", "the timeline is empty: give it a step, or leave it out")
	}
	if len(m.Timeline) >= limits.EventsPerMessage {
		return schema.Blame("timeline", "a timeline has at most %d steps", limits.EventsPerMessage-1)
	}
	state, total := Queued, time.Duration(0)
	for i, step := range m.Timeline {
		var err error
		if state, err = state.Then(step.Do); err != nil {
			return schema.Blame(fmt.Sprintf("timeline.%d.do", i), "%v", err)
		}
		total += step.After.Std()
		if total > clock.MaxDuration {
			return schema.Blame(fmt.Sprintf("timeline.%d.after", i), "the timeline is longer than %s",
				clock.Duration(clock.MaxDuration))
		}
	}
	return m.CheckWindow()
}

// Conditional reports that m does not always apply to its addresses, given the phase that it stands in, if any.
func (m *Mailbox) Conditional(phase string) bool {
	return phase != "" || m.Vendor != "" || m.Timed() || m.NeedsMail()
}

// AsWritten is m in a line of JSON, without a timeline that it may have borrowed.
func (m *Mailbox) AsWritten() string {
	short := *m
	if m.Like != "" {
		short.Timeline = nil
	}
	return string(wire.JSON(short))
}

// Borrow fills what m leaves out from another mailbox. A validity that was
// written for the other's timeline does not carry over to a new one.
func (m *Mailbox) Borrow(other *Mailbox) {
	if m.Lookup == 0 {
		m.Lookup = other.Lookup
	}
	if m.Timeline != nil {
		return
	}
	m.Timeline = other.Timeline
	if m.Validity == "" {
		m.Validity = other.Validity
		if m.Detail == "" {
			m.Detail = other.Detail
		}
	}
}

// Shadows reports that m decides for every address of other, if it is tried first.
func (m *Mailbox) Shadows(other *Mailbox) bool {
	// A glob covers another if it covers its text, as long as no ? of the one stands for a * of the other.
	glob, text := address.Compile(m.Match), strings.ToLower(other.Match)
	sure := !strings.Contains(m.Match, "?") || !strings.Contains(text, "*")
	covers := glob.MatchLower(text) || address.Compile(text).Literal() && glob.MatchLower(address.Untagged(text))
	return m.Timeline != nil && sure && covers && m.Includes(&other.Conditions)
}
