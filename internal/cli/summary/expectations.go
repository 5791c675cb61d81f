package summary

import (
	"slices"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/control"
)

// judged is an expectation and how it stood.
type judged struct {
	expectation scenario.Expectation
	check       control.Check
}

// Require holds the default sandbox to expectations even if a client gives it another scenario.
// It comes before any client.
func (t *Tally) Require(expectations []scenario.Expectation) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.required = expectations
}

// Ended implements sandbox.Observer. Every sandbox is deleted at last, when the server closes.
func (t *Tally) Ended(box *sandbox.Sandbox, w *sandbox.World) {
	t.mu.Lock()
	expectations, lacking := w.Scenario().Expect, w.Scenario().MissingExpectations(t.required)
	t.mu.Unlock()
	if box.ID == sandbox.DefaultID {
		expectations = slices.Concat(lacking, expectations)
	}
	if !box.Deleted() {
		t.keepBroken(box, w, expectations)
		return
	}
	checks := t.judge.Verdict(t.stopped, w, expectations).Checks
	if len(expectations) > 0 {
		w.NoteSearch()
	}
	elsewhere := w.TrafficElsewhere()

	t.mu.Lock()
	defer t.mu.Unlock()
	for _, earlier := range t.broken[box] {
		if i := slices.IndexFunc(expectations, earlier.expectation.Equal); i >= 0 {
			checks[i] = earlier.check
		} else {
			checks = append(checks, earlier.check)
		}
	}
	delete(t.broken, box)
	switch placed := place(checks, box.ID, box.Label); {
	case box.ID == sandbox.DefaultID && !box.Called():
		t.idle = placed
	case !box.Excused():
		t.inherited = t.inherited || box.Inherits() && len(lacking) == 0
		t.addChecks(placed)
		if elsewhere != nil {
			t.add(elsewhere)
		}
	}
}

// keepBroken judges, before a reset or a restore empties the lists, the expectations that forbid something.
// A suite that resets between its tests would otherwise meet them whatever it sent.
func (t *Tally) keepBroken(box *sandbox.Sandbox, w *sandbox.World, expectations []scenario.Expectation) {
	forbidding := slices.DeleteFunc(slices.Clone(expectations), func(e scenario.Expectation) bool {
		_, most := e.Bounds()
		return most == nil || *most > 0
	})
	checks := t.judge.Verdict(t.stopped, w, forbidding).Checks
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, c := range checks {
		known := slices.ContainsFunc(t.broken[box], func(j judged) bool { return j.expectation.Equal(forbidding[i]) })
		if !c.Passed && !known {
			c.Message += ", before a reset"
			t.broken[box] = append(t.broken[box], judged{forbidding[i], c})
		}
	}
}
