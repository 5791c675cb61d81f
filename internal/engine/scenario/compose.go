package scenario

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// place is where a rule is written.
type place struct {
	layer *Layer
	path  string
}

// Compose lays the layers, in order, over the built-in default. The secret
// makes the vendors' first accounts, as Vendor.NewSection describes.
func (l *Loader) Compose(secret string, layers ...*Layer) (*Scenario, error) {
	s, err := l.layOver(secret, layers)
	if err != nil {
		return nil, err
	}
	return s, s.gatherHistory()
}

// layOver is Compose without the histories.
func (l *Loader) layOver(secret string, layers []*Layer) (*Scenario, error) {
	s := &Scenario{Layers: layers, Sections: map[string]Section{}, First: map[string]string{}, secret: secret}
	for _, v := range l.Vendors {
		s.Sections[v.Name] = v.NewSection(secret)
	}
	lender := newLender()
	for i, layer := range layers {
		d, doc := &decoder{file: layer.Name}, &layer.doc
		if doc.Seed != nil {
			s.Seed = doc.Seed
		}
		s.Clock = doc.Clock.Over(s.Clock)
		s.Expect = append(s.Expect, layer.expect...)
		groups := doc.groups()
		if slices.ContainsFunc(layers[i+1:], (*Layer).hasPhases) {
			groups = groups[:1]
		} else if layer.hasPhases() {
			s.Phases = doc.Phases
		}
		s.layRules(d, layer, groups, lender)
		for _, name := range slices.Sorted(maps.Keys(doc.Vendors)) {
			if node := doc.Vendors[name]; node != nil {
				d.decode(node, reflect.ValueOf(s.Sections[name]).Elem())
			}
		}
		if err := d.errs.tidy(); err != nil {
			return nil, err
		}
	}
	for name, section := range s.Sections {
		s.First[name] = section.AccountNames()[0]
	}
	return s, nil
}

func (l *Layer) hasPhases() bool { return len(l.doc.Phases) > 0 }

// layRules puts a layer's rules before those that s has, and the rules of its phases before its others.
func (s *Scenario) layRules(d *decoder, layer *Layer, groups []group, lender *lender) {
	var under []mailbox.Mailbox
	for _, line := range s.mailboxes {
		if line.Phase == "" {
			under = append(under, line.Spec)
		}
	}
	lender.over(under)
	var mailboxes []placed[mailbox.Mailbox]
	var faults []placed[fault.Spec]
	for _, g := range groups {
		for i, m := range g.Mailboxes {
			if len(d.errs) < maxErrors {
				d.blameAt(layer.root, g.at("mailboxes", i), lender.resolve(&m))
			}
			mailboxes = append(mailboxes, newPlaced(m, g, place{layer, g.at("mailboxes", i)}))
		}
		for i, f := range g.Faults {
			faults = append(faults, newPlaced(f, g, place{layer, g.at("faults", i)}))
		}
	}
	ownMailboxes, ownFaults := len(groups[0].Mailboxes), len(groups[0].Faults)
	s.mailboxes = slices.Concat(mailboxes[ownMailboxes:], mailboxes[:ownMailboxes], s.mailboxes)
	s.faults = slices.Concat(faults[ownFaults:], faults[:ownFaults], s.faults)
}

// placed is a rule, and where it is written.
type placed[S any] struct {
	rule.Line[S]
	place
}

func newPlaced[S any](spec S, g group, at place) placed[S] {
	line := rule.Line[S]{Spec: spec, Phase: g.phase, Place: rule.Place{Layer: at.layer.Name, Path: at.path}}
	return placed[S]{line, at}
}

func lines[S any](rules []placed[S]) []rule.Line[S] {
	list := make([]rule.Line[S], len(rules))
	for i := range rules {
		list[i] = rules[i].Line
	}
	return list
}

// Mailboxes lists them in the order in which they are tried, with each `like` resolved.
func (s *Scenario) Mailboxes() []rule.Line[mailbox.Mailbox] { return lines(s.mailboxes) }

// Faults lists them in the order in which they are tried.
func (s *Scenario) Faults() []rule.Line[fault.Spec] { return lines(s.faults) }

// gatherHistory comes last, since a later layer can change the accounts.
func (s *Scenario) gatherHistory() error {
	total := 0
	for _, layer := range s.Layers {
		d := &decoder{file: layer.Name}
		for i, h := range layer.doc.History {
			accounts := s.Sections[h.Vendor].AccountNames()
			if h.Account == "" {
				h.Account = accounts[0]
			}
			d.blame(layer.root, among(fmt.Sprintf("history.%d.account", i), "account", h.Account, accounts))
			total += h.Count
			if total > limits.History {
				d.blame(layer.root, schema.Blame(fmt.Sprintf("history.%d.count", i),
					"all histories together have at most %d messages", limits.History))
			}
			s.History = append(s.History, h)
		}
		if err := d.errs.tidy(); err != nil {
			return err
		}
	}
	return nil
}
