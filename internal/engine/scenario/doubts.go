package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// mostRivals bounds the earlier mailboxes that each one is compared with, so that the work grows linearly.
const mostRivals = 200

// Doubts lists the rules that can never match, layer by layer. They are no
// mistakes, since another layer or a change at run time could give them something to do.
func (l *Loader) Doubts(s *Scenario) (doubts Errors) {
	byLayer := map[*Layer]*decoder{}
	for _, layer := range s.Layers {
		byLayer[layer] = &decoder{file: layer.Name}
	}
	doubt := func(at place, kind rule.Kind, why error) {
		if why != nil {
			byLayer[at.layer].blameAt(at.layer.root, at.path, fmt.Errorf("this %s can never match: %w", kind, why))
		}
	}
	earlier := map[address.Pattern][]*placed[mailbox.Mailbox]{} // the globs are under "*"
	for i := range s.mailboxes {
		m := &s.mailboxes[i]
		pattern := address.Compile(m.Spec.Match)
		rivals := slices.Concat(earlier["*"], earlier[pattern],
			earlier[address.Pattern(address.Untagged(string(pattern)))])
		doubt(m.place, rule.Mailbox,
			cmp.Or(s.doubtConditions(&m.Spec.Conditions, m.Phase), l.doubtMailbox(&m.Spec), hiddenMailbox(m, rivals)))
		if !pattern.Literal() {
			pattern = "*"
		}
		if len(earlier[pattern]) < mostRivals {
			earlier[pattern] = append(earlier[pattern], m)
		}
	}
	for i := range s.faults {
		f := &s.faults[i]
		doubt(f.place, rule.Fault,
			cmp.Or(s.doubtConditions(&f.Spec.Conditions, f.Phase), l.doubtFault(&f.Spec), hiddenFault(f, s.faults[:i])))
	}
	for _, layer := range s.Layers {
		own, _ := errors.AsType[Errors](byLayer[layer].errs.tidy())
		doubts = append(doubts, own...)
	}
	return doubts
}

func (s *Scenario) doubtConditions(c *rule.Conditions, phase string) error {
	accounts := []string{rule.FirstAccount}
	for vendor, section := range s.Sections {
		if rule.Wider(c.Vendor, vendor) {
			accounts = append(accounts, section.AccountNames()...)
		}
	}
	slices.Sort(accounts)
	switch {
	case c.Probability != nil && *c.Probability == 0:
		return schema.Blame("probability", "its probability is 0")
	case c.Account != "" && !slices.Contains(accounts, c.Account):
		return schema.Blame("account", "%s", suggest.Unknown("account", c.Account, slices.Compact(accounts)))
	case noAddress(c.Sender):
		return schema.Blame("sender", "%q covers no address", c.Sender)
	}
	return s.doubtWindow(c, phase)
}

func noAddress(glob string) bool { return glob != "" && !strings.ContainsAny(glob, "@*") }

func (s *Scenario) doubtWindow(c *rule.Conditions, phase string) error {
	during := rule.Span{From: clock.Earliest}
	if s.Clock.Start != nil {
		during.From = s.Clock.Start.Time()
	} else if c.Dated() {
		return nil // it depends on when the scenario is run
	}
	why := "its window is over when the clock starts"
	if p := s.PhasesFrom(during.From).Named(phase); p != nil {
		during, why = p.Span, "its window, which counts from the start of its phase, lies outside that"
	}
	if window := during.Within(c.WindowIfSet(during.From)); window.Empty() {
		return errors.New(why)
	}
	return nil
}

func (l *Loader) doubtMailbox(m *mailbox.Mailbox) error {
	switch validators := l.names(func(v Vendor) bool { return v.Validates }); {
	case m.Timeline == nil && m.NeedsMail():
		return errors.New("it has no timeline for a mail, and a validation passes over its conditions")
	case m.Vendor == "":
	case slices.Contains(validators, m.Vendor):
		if m.NeedsMail() {
			return schema.Blame("vendor", "%s only validates, and a validation passes over its conditions", m.Vendor)
		}
	case !slices.Contains(l.names(sender), m.Vendor):
		return schema.Blame("vendor", "%s neither sends mail nor validates addresses", m.Vendor)
	case m.Timeline == nil:
		return schema.Blame("vendor", "it has no timeline, and %s validates no addresses", m.Vendor)
	}
	return nil
}

func (l *Loader) doubtFault(f *fault.Spec) error {
	if noAddress(f.Recipient) {
		return schema.Blame("recipient", "%q covers no address", f.Recipient)
	}
	for _, v := range l.Vendors {
		switch {
		case f.Vendor == v.Name && v.Validates && f.Sender+f.Subject != "":
			return schema.Blame("vendor", "a request to %s has no sender or subject", v.Name)
		case !rule.Wider(f.Vendor, v.Name) && slices.Contains(v.Hosts, strings.ToLower(f.Host)):
			return schema.Blame("host", "%s is a host of %s", f.Host, v.Name)
		}
	}
	return nil
}

func hiddenMailbox(m *placed[mailbox.Mailbox], earlier []*placed[mailbox.Mailbox]) error {
	for _, e := range earlier {
		if rule.Wider(e.Phase, m.Phase) && e.Spec.Shadows(&m.Spec) {
			return fmt.Errorf("the one at %s comes first and takes all of its mail", e.place)
		}
	}
	return nil
}

func hiddenFault(f *placed[fault.Spec], earlier []placed[fault.Spec]) error {
	for i := range earlier {
		if e := &earlier[i]; rule.Wider(e.Phase, f.Phase) && e.Spec.Shadows(&f.Spec) {
			return fmt.Errorf("the one at %s comes first and always hits", e.place)
		}
	}
	return nil
}

func (p place) String() string {
	return fmt.Sprintf("%s:%d", p.layer.Name, locate(p.layer.root, p.path).Line)
}
