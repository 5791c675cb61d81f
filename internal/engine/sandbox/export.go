package sandbox

import (
	"slices"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// Export writes the scenario as it is in force, as one file that starts where this world did.
func (w *World) Export() ([]byte, error) {
	var actual scenario.Actual
	var s *scenario.Scenario
	w.Read(func(tx *Tx) { s, actual = tx.Scenario(), tx.actual() })
	return w.box.registry.Loader.Export(s, actual)
}

func (tx *Tx) actual() scenario.Actual {
	start, a := tx.Began, scenario.Actual{Seed: tx.Seed()}
	if phases := tx.Stage.Phases; phases != nil {
		if wait := phases[0].From.Sub(start); wait > 0 {
			a.Phases = []scenario.Phase{{Name: unusedName(phases), For: clock.Duration(wait)}}
		} else {
			start = phases[0].From
		}
	}
	for _, p := range tx.Scenario().Phases {
		a.Phases = append(a.Phases, scenario.Phase{Name: p.Name, For: p.For})
	}
	a.Clock.Start = new(clock.InstantOf(start))
	if tx.Clock.Frozen() {
		a.Clock.Frozen = new(true)
	}
	if speed := tx.Clock.Speed(); speed != 1 {
		a.Clock.Speed = &speed
	}
	replay(&a, tx.Faults.Listed(), func(into *scenario.Rules, f *fault.Fault, inPhase bool) {
		spec := f.Spec
		spec.Conditions = f.Replay(start, inPhase, f.Jitter != 0)
		into.Faults = append(into.Faults, spec)
	})
	replay(&a, tx.Mailboxes.Listed(), func(into *scenario.Rules, r *mailbox.Rule, inPhase bool) {
		m := r.Mailbox
		m.Conditions, m.Like = r.Replay(start, inPhase, false), "" // it has borrowed already
		into.Mailboxes = append(into.Mailboxes, m)
	})
	return a
}

// unusedName is for the time before phases that were put in force late.
func unusedName(phases rule.Phases) string {
	name := "before"
	for phases.Named(name) != nil {
		name += " that"
	}
	return name
}

// replay has write put each rule in its place. In a file, the rules of phases are tried first,
// so one that comes after any other rule has to leave its phase.
func replay[R interface{ Own() *rule.State }](a *scenario.Actual, rules []R, write func(*scenario.Rules, R, bool)) {
	leading := true
	for _, r := range rules {
		i := slices.IndexFunc(a.Phases, func(p scenario.Phase) bool { return p.Name == r.Own().Phase })
		leading = leading && i >= 0
		if leading {
			write(&a.Phases[i].Rules, r, true)
		} else {
			write(&a.Rules, r, false)
		}
	}
}
