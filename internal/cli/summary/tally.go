// Package summary counts what happens during a run, tells it at the end, and judges it.
package summary

import (
	"sync"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// Bounds on what a tally tells apart. Past them it only counts.
const (
	findingsShown = 100
	faultsKept    = 100_000
)

// Tally is a sandbox.Observer. What it has heard outlasts resets and deletions.
type Tally struct {
	sandbox.Deaf

	mu       sync.Mutex
	requests map[string]int // by vendor
	kinds    map[kind]int
	findings counter[finding]
	faults   counter[placedFault] // by their hits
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

// placedFault is a fault in the sandbox where it ought to strike.
type placedFault struct{ spec, sandbox, label string }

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

// New returns an empty tally.
func New() *Tally { return &Tally{requests: map[string]int{}, kinds: map[kind]int{}} }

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

// Fault implements sandbox.Observer. A fault of the server's scenario counts as one, in however many sandboxes it is.
func (t *Tally) Fault(box *sandbox.Sandbox, f *fault.Fault) {
	spec := string(wire.JSON(f.Spec))
	t.mu.Lock()
	defer t.mu.Unlock()
	key := placedFault{spec, sandbox.DefaultID, ""}
	if !f.Scripted || !t.faults.has(key) {
		key = placedFault{spec, box.ID, box.Label}
	}
	if t.faults.has(key) || len(t.faults.keys) < faultsKept {
		t.faults.add(key, min(f.Hits, 1)) // it has no hit yet when it is set
	}
}

// End adds the warnings that only the end of a run can give.
func (t *Tally) End() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.requests) == 0 {
		t.add(journal.NoTraffic.Found("no vendor was ever called"))
	}
	for _, f := range t.faults.keys {
		switch {
		case t.faults.counts[f] > 0:
		case f.label != "":
			t.add(journal.FaultNeverHit.Found("the fault %s never struck in the sandbox %q", f.spec, f.label))
		default:
			t.add(journal.FaultNeverHit.Found("the fault %s never struck", f.spec))
		}
	}
}
