// Package archive gathers the sandboxes of a run, deleted ones too, and writes them as one snapshot.
package archive

import (
	"cmp"
	"context"
	"errors"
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

// unjudged is a copy whose world has yet to end.
type unjudged struct {
	*capture
	deleted bool // or else End has made it
}

// Archive is a sandbox.Observer. It must be closed.
type Archive struct {
	sandbox.Deaf

	judge   control.Judge
	spool   spool // the goroutine's, until that has drained the queue
	queue   chan capture
	drained chan struct{}
	last    []*capture // those that End has found
	cancel  context.CancelCauseFunc

	deleting sync.WaitGroup // copies of deleted sandboxes that have yet to be queued

	mu        sync.Mutex
	unjudged  map[*sandbox.World]unjudged
	ended     bool
	inherited bool // a sandbox has had the server's expectations as its own
}

// New returns an empty archive. The state folder stands in for a temporary one that cannot be written.
func New(judge control.Judge, stateDir string) *Archive {
	ctx, cancel := context.WithCancelCause(context.Background())
	a := &Archive{
		unjudged: map[*sandbox.World]unjudged{}, cancel: cancel,
		judge: judge, queue: make(chan capture, backlog), drained: make(chan struct{}),
		spool: spool{ctx: ctx, stateDir: stateDir, mostSandboxes: mostSandboxes, mostBytes: mostBytes},
	}
	go func() {
		defer close(a.drained)
		for c := range a.queue {
			a.spool.add(c)
		}
	}()
	return a
}

// Deleted implements sandbox.Observer. It copies the sandbox while its steps and callbacks are still pending.
func (a *Archive) Deleted(box *sandbox.Sandbox, tx *sandbox.Tx) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.inherited = a.inherited || box.Inherits()
	if w := worthOf(box, tx); !a.ended && (w != unused || a.judges(box)) {
		a.unjudged[box.Peek()] = unjudged{&capture{tx.Capture(), w}, true}
		a.deleting.Add(1)
	}
}

// Ended implements sandbox.Observer. It judges the world, if there is a copy of it.
func (a *Archive) Ended(box *sandbox.Sandbox, w *sandbox.World) {
	a.mu.Lock()
	c, copied := a.unjudged[w]
	judged := copied && a.judges(box)
	delete(a.unjudged, w)
	a.mu.Unlock()
	if c.deleted {
		defer a.deleting.Done()
	}
	if judged && !a.judge.Verdict(a.spool.ctx, w, w.Scenario().Expect).Passed {
		c.worth = hasUnmet
	}
	switch {
	case !c.deleted:
	case c.worth == unused:
		c.Close()
	default:
		a.queue <- *c.capture
	}
}

// judges leaves out the expectations that the run's verdict does.
func (a *Archive) judges(box *sandbox.Sandbox) bool {
	onlyPattern := box.ID == sandbox.DefaultID && !box.Called() && a.inherited
	return len(box.Peek().Scenario().Expect) > 0 && !box.Excused() && !onlyPattern
}

// worthOf is a sandbox's worth apart from its expectations.
func worthOf(box *sandbox.Sandbox, tx *sandbox.Tx) worth {
	switch {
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
	first := !a.ended
	a.ended = true
	a.mu.Unlock()
	if first {
		a.deleting.Wait()
		close(a.queue)
	}
}

// End copies the sandboxes that are still there. It comes before the server closes, which cancels what they have
// pending. It neither judges nor writes them, so that their clocks do not run on for long.
func (a *Archive) End(r *sandbox.Registry) {
	a.stop()
	for _, box := range slices.Backward(r.All()) {
		w := box.Peek()
		w.Read(func(tx *sandbox.Tx) {
			a.mu.Lock()
			defer a.mu.Unlock()
			a.inherited = a.inherited || box.Inherits()
			// The default one is taken even if unused, for a run that has no other.
			if worth := worthOf(box, tx); !tx.Ended() && (worth != unused || a.judges(box) || box == r.Default) {
				c := &capture{tx.Capture(), worth}
				a.last, a.unjudged[w] = append(a.last, c), unjudged{c, false}
			}
		})
	}
}

// ErrStopped is the error of a Write that Stop has ended.
var ErrStopped = errors.New("it was stopped")

// Stop makes Write give up soon, and leave its path as it was. Any goroutine may call it.
func (a *Archive) Stop() { a.cancel(ErrStopped) }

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

// Write follows End, and the closing of the server. The most telling sandbox is the first in the file.
// If only some sandboxes fail, it writes the others and returns an error too.
func (a *Archive) Write(path string) (Saved, error) {
	<-a.drained
	s := &a.spool
	slices.SortStableFunc(a.last, func(x, y *capture) int { return cmp.Compare(y.worth, x.worth) })
	for _, c := range a.last {
		if c.worth == unused && s.added > 0 {
			c.Close()
		} else {
			s.add(*c)
		}
	}
	a.last = nil
	if len(s.kept) == 0 || s.ctx.Err() != nil {
		return Saved{}, unwritable(path, cmp.Or(context.Cause(s.ctx), s.err,
			fmt.Errorf("each sandbox is over %s; save one with mockmail save", limits.Size(mostBytes))))
	}
	if err := WriteFile(path, s.join); errors.Is(err, ErrStopped) {
		return Saved{}, unwritable(path, ErrStopped)
	} else if err != nil {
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
	a.Stop()
	a.stop()
	<-a.drained
	for _, c := range a.last {
		c.Close()
	}
	a.last = nil
	a.spool.remove()
}
