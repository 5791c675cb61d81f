package control

import (
	"slices"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/front/gateway"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// The words that the simulators give the lists' filters.

func (s *server) vendorNames() (names []string) {
	for _, v := range s.Simulators {
		names = append(names, v.Name)
	}
	return names
}

func (s *server) simulator(word string) *simkit.Simulator {
	if i := slices.IndexFunc(s.Simulators, func(v *simkit.Simulator) bool { return v.Named(word) }); i >= 0 {
		return s.Simulators[i]
	}
	return nil
}

func byVendor[T any](s *server, vendor func(T) string) controlapi.Filter[T] {
	aliases := map[string]string{}
	for _, v := range s.Simulators {
		for _, alias := range v.Aliases {
			aliases[alias] = v.Name
		}
	}
	return controlapi.Equals("vendor", "The vendor.", vendor).Among(s.vendorNames()...).Also(aliases)
}

// operations lists what the journal can call a request.
func (s *server) operations() []string {
	operations := []string{string(mailbox.Open), string(mailbox.Click), string(mailbox.Unsubscribe)}
	for _, v := range s.Simulators {
		operations = append(operations, v.Describe().Operations...)
		if v.Port != nil {
			operations = append(operations, v.Port.Operations...)
		}
	}
	return operations
}

func (s *server) events() (events []string) {
	for _, v := range s.Simulators {
		events = append(events, v.Events...)
	}
	return events
}

// FindingCodes lists every code that a finding can have.
func FindingCodes(simulators []*simkit.Simulator) (codes []string) {
	rules := slices.Concat(journal.Rules(), callback.Rules(), gateway.Rules())
	for _, s := range simulators {
		rules = append(rules, s.Rules...)
	}
	for _, rule := range rules {
		codes = append(codes, string(rule.Code))
	}
	return codes
}
