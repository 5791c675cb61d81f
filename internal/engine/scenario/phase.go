package scenario

import (
	"fmt"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Phase is a stretch of time with rules of its own.
type Phase struct {
	Name string         `json:"name" required:"true" doc:"What the control API calls it."`
	For  clock.Duration `json:"for,omitempty" doc:"How long it lasts. Without this, the last phase never ends."`
	Rules
}

func checkPhases(phases []Phase) error {
	if len(phases) > limits.Phases {
		return schema.Blame("phases", "a scenario has at most %d phases", limits.Phases)
	}
	var total time.Duration
	for i, p := range phases {
		total += p.For.Std()
		switch {
		case slices.ContainsFunc(phases[:i], func(earlier Phase) bool { return earlier.Name == p.Name }):
			return schema.Blame(fmt.Sprintf("phases.%d.name", i), "an earlier phase is named %q already", p.Name)
		case p.For == 0 && i < len(phases)-1:
			return schema.Blame(fmt.Sprintf("phases.%d.for", i),
				"the phase %q needs a for that is longer than 0, since another follows it", p.Name)
		case total > clock.MaxDuration:
			return schema.Blame(fmt.Sprintf("phases.%d.for", i), "the phases last longer than %s",
				clock.Duration(clock.MaxDuration))
		}
	}
	return nil
}

// PhasesFrom lays the phases out on the clock.
func (s *Scenario) PhasesFrom(start time.Time) (phases rule.Phases) {
	for _, p := range s.Phases {
		span := rule.Span{From: start}
		if p.For > 0 {
			span.Until = start.Add(p.For.Std())
		}
		phases, start = append(phases, rule.Phase{Name: p.Name, Span: span}), span.Until
	}
	return phases
}

// group is some rules of a file, and where they stand in it.
type group struct {
	*Rules
	path  string // it ends in a dot, or is empty
	phase string
}

// groups lists the file's own rules, and then those of each phase.
func (d *document) groups() []group {
	groups := []group{{Rules: &d.Rules}}
	for i := range d.Phases {
		groups = append(groups, group{&d.Phases[i].Rules, fmt.Sprintf("phases.%d.", i), d.Phases[i].Name})
	}
	return groups
}

func (g group) at(list string, i int) string { return fmt.Sprintf("%s%s.%d", g.path, list, i) }
