// Package archive gathers the sandboxes of a run, deleted ones too, and writes them as one snapshot.
package archive

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/front/control"
)

// The bound on one file, well within what a server reads by default.
const (
	mostSandboxes = 1000
	mostBytes     = 512 * limits.MiB // unpacked
)

// backlog is how many deleted sandboxes can wait in memory for the disk. Past that, a deletion waits too.
const backlog = 8

// worth says how much a person who is debugging wants to see a sandbox.
type worth int

const (
	unused worth = iota
	used
	hasErrors
	hasUnmet
)

// capture is a sandbox that is still in memory.
type capture struct {
	*snapshot.Folder
	worth worth
}

// Archive is a sandbox.Observer. It must be closed.
type Archive struct {
	sandbox.Deaf

	judge   control.Judge
	spool   spool // the goroutine's, until that has drained the queue
	queue   chan capture
	drained chan struct{}
	last    []capture // those that End has found

	mu        sync.Mutex
	ended     bool
	inherited bool // a sandbox has had the server's expectations as its own
}

// New returns an empty archive. The state folder stands in for a temporary one that cannot be written.
func New(judge control.Judge, stateDir string) *Archive {
	a := &Archive{
		judge: judge, queue: make(chan capture, backlog), drained: make(chan struct{}),
		spool: spool{stateDir: stateDir, mostSandboxes: mostSandboxes, mostBytes: mostBytes},
	}
	go func() {
		defer close(a.drained)
		for c := range a.queue {
			a.spool.add(c)
		}
	}()
	return a
}

// Deleted implements sandbox.Observer.
func (a *Archive) Deleted(box *sandbox.Sandbox, tx *sandbox.Tx) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.ended {
		return
	}
	if w := a.worthOf(box, tx); w != unused {
		a.queue <- capture{tx.Capture(), w}
	}
}

// worthOf excuses the expectations that the run's verdict does.
func (a *Archive) worthOf(box *sandbox.Sandbox, tx *sandbox.Tx) worth {
	a.inherited = a.inherited || box.Inherits()
	onlyPattern := box.ID == sandbox.DefaultID && !box.Called() && a.inherited
	switch {
	case !box.Excused() && !onlyPattern && !a.judge.Verdict(tx).Passed:
		return hasUnmet
	case tx.Journal.Errors.Len() > 0:
		return hasErrors
	case box.Called() || tx.Journal.Requests.Len() > 0:
		return used
	}
	return unused
}

// stop makes Deleted do nothing from now on.
func (a *Archive) stop() {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !a.ended {
		a.ended = true
		close(a.queue)
	}
}

// End takes the sandboxes that are still there. It comes before the server closes, which cancels what they have
// pending. It writes nothing, so that their clocks do not run on for long.
func (a *Archive) End(r *sandbox.Registry) {
	a.stop()
	boxes := r.All()
	for _, box := range boxes {
		a.inherited = a.inherited || box.Inherits()
	}
	for _, box := range slices.Backward(boxes) {
		box.Peek().Read(func(tx *sandbox.Tx) {
			// The default one is taken even if unused, for a run that has no other.
			if w := a.worthOf(box, tx); !tx.Ended() && (w != unused || box == r.Default) {
				a.last = append(a.last, capture{tx.Capture(), w})
			}
		})
	}
}

// Saved is what Write has put into a file.
type Saved struct {
	File      string `json:"snapshot,omitempty"` // empty if there is none
	Sandboxes int    `json:"-"`
	LeftOut   int    `json:"-"` // for the bound
}

// Omission tells people what the bound has left out, or is empty.
func (s Saved) Omission() string {
	if s.LeftOut == 0 {
		return ""
	}
	return fmt.Sprintf("%d left out, since a file takes at most %d sandboxes and %s",
		s.LeftOut, mostSandboxes, limits.Size(mostBytes))
}

// Write follows End. The most telling sandbox is the first in the file.
// If only some sandboxes fail, it writes the others and returns an error too.
func (a *Archive) Write(path string) (Saved, error) {
	<-a.drained
	s := &a.spool
	slices.SortStableFunc(a.last, func(x, y capture) int { return cmp.Compare(y.worth, x.worth) })
	for _, c := range a.last {
		if c.worth == unused && s.added > 0 {
			c.Close()
		} else {
			s.add(c)
		}
	}
	a.last = nil
	if len(s.kept) == 0 {
		return Saved{}, unwritable(path, cmp.Or(s.err,
			fmt.Errorf("each sandbox is over %s; save one with mockmail save", limits.Size(mostBytes))))
	}
	if err := WriteFile(path, s.join); err != nil {
		return Saved{}, err
	}
	saved := Saved{path, len(s.kept), s.added - s.failed - len(s.kept)}
	if s.err != nil {
		return saved, fmt.Errorf("the snapshot lacks %d of its sandboxes: %w", s.failed, s.err)
	}
	return saved, nil
}

// Close lets go of all that has been gathered.
func (a *Archive) Close() {
	a.stop()
	<-a.drained
	for _, c := range a.last {
		c.Close()
	}
	a.last = nil
	a.spool.remove()
}
