package sandbox

import (
	"cmp"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// DefaultID names the sandbox that always exists.
const DefaultID = "default"

// ErrDeleted is what an operation on a deleted sandbox returns.
var ErrDeleted = errors.New("the sandbox has been deleted")

// Sandbox is one test's own five vendors. It is safe for concurrent use.
type Sandbox struct {
	ID      string
	Label   string    // for people
	Created time.Time // real time

	registry  *Registry
	origin    atomic.Pointer[origin]
	called    atomic.Bool // a vendor has had a request in it
	world     atomic.Pointer[World]
	used      atomic.Int64 // real time, as time since the registry started
	occupants atomic.Int32 // requests that are under way in it, and may take long
	revision  atomic.Int64
	deleted   atomic.Bool
	excused   atomic.Bool
	admin     sync.Mutex // orders resets, replacements and deletion
	weight    int        // what it holds of the budget, guarded by admin
	traffic   traffic
	keys      []key // guarded by the registry's lock
}

// origin is what a sandbox's scenarios are composed with. Only restoring a snapshot into it gives it another.
type origin struct {
	secret    string
	seed      int64  // for a scenario that names none
	override  *int64 // of any scenario's seed
	inherits  bool
	inherited []*scenario.Layer
}

// Inherits reports that it was made with the server's scenario under its own.
func (s *Sandbox) Inherits() bool { return s.origin.Load().inherits }

// World is the sandbox's state now. Asking for it counts as use, and so postpones expiry.
func (s *Sandbox) World() *World {
	if s.ID != DefaultID {
		s.used.Store(int64(time.Since(s.registry.started)))
	}
	return s.Peek()
}

// Peek is World for an onlooker, such as a list of all sandboxes.
func (s *Sandbox) Peek() *World { return s.world.Load() }

// Revision goes up whenever something in the sandbox may have changed.
func (s *Sandbox) Revision() int64 { return s.revision.Load() }

// Called reports that a vendor has had a request in the sandbox.
func (s *Sandbox) Called() bool { return s.called.Load() }

// Deleted reports that the sandbox is gone.
func (s *Sandbox) Deleted() bool { return s.deleted.Load() }

// Excuse frees the sandbox from its expectations, as for a test that was skipped.
func (s *Sandbox) Excuse() { s.excused.Store(true) }

// Excused reports that Excuse has been called.
func (s *Sandbox) Excused() bool { return s.excused.Load() }

func (s *Sandbox) seedFor(sc *scenario.Scenario) int64 {
	o := s.origin.Load()
	return *cmp.Or(o.override, sc.Seed, &o.seed)
}

// compose lays layers over what s has inherited. A caller may have kept some of that among them.
func (s *Sandbox) compose(layers []*scenario.Layer) (*scenario.Scenario, error) {
	o := s.origin.Load()
	all := slices.Clone(o.inherited)
	for _, layer := range layers {
		same := func(own *scenario.Layer) bool { return own.Name == layer.Name && own.Source == layer.Source }
		if !slices.ContainsFunc(o.inherited, same) {
			all = append(all, layer)
		}
	}
	return s.registry.Loader.Compose(o.secret, all...)
}

// Inherited is how many of the lowest layers came from the server's scenario.
func (s *Sandbox) Inherited() int { return len(s.origin.Load().inherited) }

// Replace puts other scenario layers in force and keeps the state. On an error nothing changes.
func (s *Sandbox) Replace(layers []*scenario.Layer) error {
	s.admin.Lock()
	defer s.admin.Unlock()
	composed, err := s.compose(layers)
	if err == nil {
		err = s.makeRoom(composed)
	}
	if err == nil {
		s.Peek().Do(func(tx *Tx) { tx.apply(composed) })
	}
	return err
}

// makeRoom takes the memory and the credentials that a scenario needs, or on an error, neither.
func (s *Sandbox) makeRoom(composed *scenario.Scenario) error {
	if s.Deleted() {
		return ErrDeleted
	}
	weight := s.weight
	if err := s.hold(weightOf(composed)); err != nil {
		return err
	}
	err := s.registry.claim(s, composed)
	if err != nil {
		_ = s.hold(weight) // at worst, the budget counts the other scenario
	}
	return err
}

// Delete ends the sandbox and frees its credentials.
func (s *Sandbox) Delete() {
	s.admin.Lock()
	defer s.admin.Unlock()
	if !s.deleted.Swap(true) {
		s.registry.release(s)
		s.Peek().Try(func(tx *Tx) {
			for _, o := range tx.observers() {
				o.Deleted(s, tx)
			}
		})
		s.Peek().end()
		_ = s.hold(0) // less is always granted
	}
}
