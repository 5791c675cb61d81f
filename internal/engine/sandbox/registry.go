package sandbox

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	mathrand "math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// Vendor is what the engine has to know about a simulator.
type Vendor struct {
	scenario.Vendor
	// Backfill accepts one invented mail for an account, if the vendor Sends.
	// It runs with the clock at the mail's time.
	Backfill func(tx *Tx, account string, mail PastMail)
	// Tell lets a vendor that Sends react to e, which is the last of m.Events.
	Tell func(tx *Tx, m *message.Message, e message.Event)
	// Webhooks lists what clients have done to the vendor's webhooks, if it has any, in a fixed order.
	Webhooks func(tx *Tx) []Webhook

	// Save puts the vendor's State, and the Mail of its messages, into its own folder of a snapshot.
	// It runs under the lock, so it leaves to the folder's sequences whatever reads only what never changes.
	Save func(tx *Tx, messages []*message.Message, out *snapshot.Folder)
	// Load undoes Save in a world that has its scenario, clock and rules.
	Load func(tx *Tx, in *Loading) error
	// Sign signs a callback anew for its account, if the vendor Signs. It needs no message.
	Sign func(tx *Tx, call *callback.Call)
}

// Config is what all sandboxes of a server share.
type Config struct {
	Vendors   []Vendor
	Loader    *scenario.Loader
	Limits    limits.Limits
	Memory    *budget.Budget
	Client    *callback.Client
	Observers []Observer
	HomeURL   func() string
	Seed      *int64 // overrides that of the default sandbox's scenario

	// ShowsClock, if set, hears of a reading that a reply or a callback may show. It runs without the sandbox's lock,
	// and before the reply leaves.
	ShowsClock func(sandbox string, now time.Time)
}

// Errors of making a sandbox.
var (
	ErrTaken = errors.New("credentials are taken")
	ErrFull  = errors.New("too many sandboxes")
)

type key struct{ vendor, credential string }

// Registry is the sandboxes of one server. It is safe for concurrent use.
type Registry struct {
	Config
	Default *Sandbox

	ctx     context.Context // ends every world at once, even one that is busy
	cancel  context.CancelFunc
	started time.Time
	mu      sync.RWMutex
	byID    map[string]*Sandbox
	byKey   map[key]*Sandbox
	seeds   *mathrand.Rand
	source  int64 // the seed of those
	sweeper *time.Timer
	overlay atomic.Pointer[scenario.Layer]
	worlds  sync.Map // of *World: all that have not been closed, also those that no sandbox has yet
}

// maxRandomSeed keeps a seed short enough to retype.
const maxRandomSeed = 1_000_000_000

// NewRegistry returns a registry whose default sandbox runs the given layers.
func NewRegistry(config Config, layers []*scenario.Layer) (*Registry, error) {
	r := &Registry{Config: config, started: time.Now(), byID: map[string]*Sandbox{}, byKey: map[key]*Sandbox{}}
	r.ctx, r.cancel = context.WithCancel(context.Background())
	r.Observers = append(slices.Clip(r.Observers), trafficCounter{registry: r})
	r.Memory.Evict = func() { r.evict(nil) }
	r.Default = &Sandbox{ID: DefaultID}
	r.Default.origin.Store(&origin{seed: mathrand.Int64N(maxRandomSeed), override: r.Seed})
	if err := r.open(r.Default, layers); err != nil {
		return nil, err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sweeper = time.AfterFunc(r.Limits.SandboxIdle, r.sweep)
	return r, nil
}

// Order is what a new sandbox is to be.
type Order struct {
	Label   string
	Inherit bool // the default sandbox's scenario, as it is now, lies under Layers
	Layers  []*scenario.Layer
}

// Create makes a sandbox with fresh credentials. Unless its scenario names a
// seed, it draws one from the server's.
func (r *Registry) Create(o Order) (*Sandbox, error) {
	s, from := &Sandbox{ID: randomHex(idBytes), Label: o.Label}, &origin{
		secret: randomHex(secretBytes), inherits: o.Inherit,
	}
	if o.Inherit {
		var err error
		if from.inherited, err = r.Loader.Inheritance(r.Default.Peek().Scenario()); err != nil {
			return nil, err
		}
	}
	from.seed = r.drawSeed()
	s.origin.Store(from)
	return s, r.open(s, o.Layers)
}

// drawSeed starts over when the default sandbox's scenario has come to name another seed.
func (r *Registry) drawSeed() int64 {
	source := r.Default.seedFor(r.Default.Peek().Scenario())
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.seeds == nil || source != r.source {
		r.source, r.seeds = source, mathrand.New(mathrand.NewPCG(uint64(source), 0))
	}
	return r.seeds.Int64N(maxRandomSeed)
}

const idBytes, secretBytes = 6, 16

func randomHex(bytes int) string {
	b := make([]byte, bytes)
	_, _ = rand.Read(b) // it never fails
	return hex.EncodeToString(b)
}

// open gives s its first world, and registers it.
func (r *Registry) open(s *Sandbox, layers []*scenario.Layer) error {
	s.registry, s.Created = r, time.Now()
	composed, err := s.compose(layers)
	if err != nil {
		return err
	}
	if err := s.hold(weightOf(composed)); err != nil {
		return err
	}
	s.world.Store(newWorld(s, composed))
	if err := r.claim(s, s.World().Scenario()); err != nil {
		s.Peek().close()
		_ = s.hold(0) // less is always granted
		return err
	}
	return nil
}

// claim registers s under the scenario's credentials, in place of those it had.
func (r *Registry) claim(s *Sandbox, composed *scenario.Scenario) error {
	keys := r.keysOf(composed)
	r.mu.Lock()
	defer r.mu.Unlock()
	if holder := r.byID[s.ID]; holder != nil && holder != s {
		return fmt.Errorf("%w: the sandbox %s is here already", ErrTaken, s.ID)
	}
	if r.byID[s.ID] == nil && len(r.byID) > r.Limits.Sandboxes {
		return fmt.Errorf("%w: %d are open; delete some, or raise --max-sandboxes", ErrFull, r.Limits.Sandboxes)
	}
	for _, k := range keys {
		if holder := r.byKey[k]; holder != nil && holder != s {
			return fmt.Errorf("%w: the sandbox %s holds the %s credential %q",
				ErrTaken, holder.ID, k.vendor, k.credential)
		}
	}
	for _, k := range s.keys {
		delete(r.byKey, k)
	}
	for _, k := range keys {
		r.byKey[k] = s
	}
	s.keys, r.byID[s.ID] = keys, s
	return nil
}

func (r *Registry) keysOf(composed *scenario.Scenario) (keys []key) {
	for _, v := range r.Vendors {
		for _, credential := range composed.Sections[v.Name].Keys() {
			keys = append(keys, key{v.Name, credential})
		}
	}
	return keys
}

// clashes reports that a sandbox other than s holds one of the scenario's credentials.
func (r *Registry) clashes(s *Sandbox, composed *scenario.Scenario) bool {
	keys := r.keysOf(composed)
	r.mu.RLock()
	defer r.mu.RUnlock()
	return slices.ContainsFunc(keys, func(k key) bool { return r.byKey[k] != nil && r.byKey[k] != s })
}

func (r *Registry) release(s *Sandbox) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, k := range s.keys {
		delete(r.byKey, k)
	}
	delete(r.byID, s.ID)
}

// vendor is nil for a name that is no vendor's.
func (r *Registry) vendor(name string) *Vendor {
	for i := range r.Vendors {
		if r.Vendors[i].Name == name {
			return &r.Vendors[i]
		}
	}
	return nil
}

// Get returns the sandbox with an id, or nil.
func (r *Registry) Get(id string) *Sandbox {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return r.byID[id]
}

// Find returns the sandbox that holds one of a vendor's credentials, or else the default one.
func (r *Registry) Find(vendor, credential string) *Sandbox {
	r.mu.RLock()
	defer r.mu.RUnlock()
	if s := r.byKey[key{vendor, credential}]; s != nil {
		return s
	}
	return r.Default
}

// Shared reports whether there is a sandbox beside the default one.
func (r *Registry) Shared() bool {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return len(r.byID) > 1
}

// All lists the sandboxes, newest first.
func (r *Registry) All() []*Sandbox {
	r.mu.RLock()
	all := slices.Collect(maps.Values(r.byID))
	r.mu.RUnlock()
	slices.SortFunc(all, func(a, b *Sandbox) int { return b.Created.Compare(a.Created) })
	return all
}

// sweep deletes the sandboxes that nobody has used for the idle limit.
func (r *Registry) sweep() {
	next := r.Limits.SandboxIdle
	for _, s := range r.All() {
		occupied := s.occupants.Load() > 0 // first, since whoever leaves has marked it as used by then
		left := r.Limits.SandboxIdle - time.Since(r.started) + time.Duration(s.used.Load())
		switch {
		case s == r.Default, occupied:
		case left <= 0:
			s.Delete()
		default:
			next = min(next, left)
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.Default.Deleted() {
		r.sweeper.Reset(max(next, r.Limits.SandboxIdle/20))
	}
}

// Close ends every sandbox.
func (r *Registry) Close() {
	r.cancel()
	for _, s := range r.All() {
		s.Delete()
	}
	r.sweeper.Stop()
}
