// Package summary counts what happens during a run, judges it, and reports on it.
package summary

import (
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/control"
)

// Bounds on what a tally tells apart. Past them it only counts.
const (
	findingsShown = 100
	rulesKept     = 100_000
	missesKept    = 100 // failed expectations that keep their nearest items
)

// Tally is a sandbox.Observer. What it has heard outlasts resets and deletions.
type Tally struct {
	sandbox.Deaf

	judge     control.Judge
	mu        sync.Mutex
	requests  map[string]int // by vendor
	unsteered []string
	kinds     map[kind]int
	findings  counter[finding]
	rules     counter[placedRule] // by their hits

	stopped   context.Context // ends the reading of mail for verdicts
	required  []scenario.Expectation
	broken    map[*sandbox.Sandbox][]judged // expectations of no item at all, which failed before a reset
	checks    []Check
	failed    int
	inherited bool    // a sandbox has been judged by the server's expectations as its own
	idle      []Check // the default sandbox's, if no vendor was called in it
}

// kind is what a verdict goes by.
type kind struct {
	code     journal.Code
	severity journal.Severity
}

// finding is what the repeats of a finding have in common.
type finding struct {
	kind
	vendor, message, remedy string
}

// placedRule is a fault or a conditional mailbox in the sandbox where it ought to strike.
type placedRule struct {
	kind                         rule.Kind
	title, phase, sandbox, label string
}

// counter remembers the order in which its keys came.
type counter[K comparable] struct {
	keys   []K
	counts map[K]int
}

func (c *counter[K]) has(key K) bool {
	_, found := c.counts[key]
	return found
}

func (c *counter[K]) add(key K, n int) {
	if c.counts == nil {
		c.counts = map[K]int{}
	}
	if !c.has(key) {
		c.keys = append(c.keys, key)
	}
	c.counts[key] += n
}

// New returns an empty tally. Once ctx has ended, an expectation fails if mail would have to be read for it.
func New(ctx context.Context, judge control.Judge) *Tally {
	return &Tally{
		stopped: ctx, judge: judge,
		requests: map[string]int{}, kinds: map[kind]int{}, broken: map[*sandbox.Sandbox][]judged{},
	}
}

// Request implements sandbox.Observer.
func (t *Tally) Request(_ string, r *journal.Request) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if r.Vendor != "" {
		t.requests[r.Vendor]++
	}
}

// Finding implements sandbox.Observer.
func (t *Tally) Finding(_ string, f *journal.Finding) {
	if f.Code == journal.TrafficElsewhere.Code { // the sandbox may yet get its mail, so Ended decides
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.add(f)
}

func (t *Tally) add(f *journal.Finding) {
	key := finding{kind{f.Code, f.Severity}, f.Vendor, f.Message, f.Remedy}
	t.kinds[key.kind]++
	firstOfKind := t.kinds[key.kind] == 1 // so that whatever fails a run is shown
	if firstOfKind || t.findings.has(key) || len(t.findings.keys) < findingsShown {
		t.findings.add(key, 1)
	}
}

// Rule implements sandbox.Observer. A rule of the server's scenario counts as one, in however many sandboxes it is.
func (t *Tally) Rule(box *sandbox.Sandbox, r *rule.State, hits int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	key := placedRule{r.Kind, r.Title, r.Phase, sandbox.DefaultID, ""}
	if !r.Scripted || !t.rules.has(key) {
		key.sandbox, key.label = box.ID, box.Label
	}
	if t.rules.has(key) || len(t.rules.keys) < rulesKept {
		t.rules.add(key, hits)
	}
}

func (t *Tally) addChecks(checks []Check) {
	for _, c := range checks {
		if !c.Passed {
			t.failed++
		}
		if t.failed > missesKept {
			c.Nearest = nil
		}
		t.checks = append(t.checks, c)
	}
}

// ExplainNoTraffic keeps what may have led the command's clients past mockmail, for a run that calls no vendor.
func (t *Tally) ExplainNoTraffic(causes []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unsteered = causes
}

// end adds what only the end of a run can tell.
func (t *Tally) end() {
	if !t.inherited { // otherwise the default sandbox was only the pattern for the others
		t.addChecks(t.idle)
	}
	if len(t.requests) == 0 {
		message := strings.Join(append([]string{"no vendor was ever called"}, t.unsteered...), "; ")
		t.add(journal.NoTraffic.Found("%s", message))
	}
	for _, r := range t.rules.keys {
		if t.rules.counts[r] > 0 {
			continue
		}
		where := ""
		if r.phase != "" {
			where = fmt.Sprintf(" in the phase %q", r.phase)
		}
		if r.label != "" {
			where += fmt.Sprintf(" in the sandbox %q", r.label)
		}
		t.add(journal.FaultNeverHit.Found("the %s %s never struck%s", r.kind, r.title, where))
	}
}
