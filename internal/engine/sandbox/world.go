// Package sandbox ties the engine together. A Sandbox is an identity: an id and
// credentials. Its World is all the state behind it, and a reset swaps in a new
// one, so work that is still under way can only touch a world that nobody sees.
package sandbox

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mockmail/mockmail/internal/base/ids"
	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// World is the state of a sandbox between two resets.
//
// One lock guards all of it. The fields, and every method that does not say
// otherwise, may be used only inside Do or Read, or in a timer's job.
type World struct {
	Clock     *clock.Clock
	Messages  *message.Store
	Journal   *journal.Journal
	Faults    *fault.Set
	Callbacks *callback.Dispatcher
	Began     time.Time // the clock's first reading

	box      *Sandbox
	scenario atomic.Pointer[scenario.Scenario]
	ctx      context.Context
	cancel   context.CancelFunc

	mu       sync.Mutex
	changed  chan struct{}
	alarm    *time.Timer // wakes a running clock for its next timer
	alarmFor time.Time   // zero when the alarm is not set
	owed     time.Duration
	waiting  int // requests, for callbacks

	seed    int64
	streams map[string]ids.Stream
	states  map[string]any
	unsure  map[fingerprint]string
	filled  map[scenario.History]int // how much history each account has had
	staging bool                     // history is being staged, which nobody is to hear about
}

func newWorld(box *Sandbox, s *scenario.Scenario) *World {
	config := &box.registry.Config
	w := &World{box: box, states: map[string]any{}, filled: map[scenario.History]int{}}
	w.ctx, w.cancel = context.WithCancel(box.registry.ctx)
	w.Clock = clock.New(time.Now(), false, 1)
	w.Began = w.Clock.Now()
	w.Clock.OnPanic = w.reportPanic
	w.Messages = message.NewStore(w.Clock, config.Limits.MessageBound(), hooks{w})
	w.Journal = journal.New(config.Limits.JournalBound())
	w.Faults = &fault.Set{Clock: w.Clock}
	w.Callbacks = callback.NewDispatcher(w.ctx, hooks{w}, w.Clock, w.Faults, config.Client, config.Limits)
	w.Do(func() { w.apply(s) })
	return w
}

// Do runs f, which may change the world, under the lock. Everything that was
// due happens before f, and the clock stands still during it.
func (w *World) Do(f func()) { w.locked(f, true) }

// Read is Do for an f that changes nothing a waiting request could be looking for.
func (w *World) Read(f func()) { w.locked(f, false) }

func (w *World) locked(f func(), changes bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.ctx.Err() != nil {
		w.Clock.Clear()
		f()
		return
	}
	w.Clock.Sync()
	if w.Clock.RunDue() {
		w.touch()
	}
	defer func() {
		if w.Clock.RunDue() || changes {
			w.touch()
		}
		w.setAlarm()
	}()
	f()
}

func (w *World) touch() {
	w.box.revision.Add(1)
	if w.changed != nil {
		close(w.changed)
		w.changed = nil
	}
}

// Changed returns a channel that is closed at the next change.
func (w *World) Changed() <-chan struct{} {
	if w.changed == nil {
		w.changed = make(chan struct{})
	}
	return w.changed
}

// alarmSlack lets one wake-up serve many timers under load. No reader can tell,
// since each of them catches the clock up first.
const alarmSlack = 2 * time.Millisecond

func (w *World) setAlarm() {
	next, ok := w.Clock.Next()
	if !ok || w.Clock.Frozen() || !w.alarmFor.IsZero() && !next.Before(w.alarmFor) {
		return
	}
	w.alarmFor = next
	wait := w.Clock.Real(next.Sub(w.Clock.Now())) + alarmSlack
	if w.alarm == nil {
		w.alarm = time.AfterFunc(wait, func() { w.Read(w.forgetAlarm) })
	} else {
		w.alarm.Reset(wait)
	}
}

// forgetAlarm has the alarm set anew when the lock is next released.
func (w *World) forgetAlarm() { w.alarmFor = time.Time{} }

// Done is closed when the world is reset or deleted. It needs no lock.
func (w *World) Done() <-chan struct{} { return w.ctx.Done() }

// Context ends when Done is closed. It needs no lock.
func (w *World) Context() context.Context { return w.ctx }

// close cancels all that is pending, and returns when nothing more can leave.
func (w *World) close() {
	w.cancel()
	w.Read(func() {
		if w.alarm != nil {
			w.alarm.Stop()
		}
		for _, state := range w.states {
			if c, ok := state.(Closer); ok {
				c.Close()
			}
		}
	})
	w.Callbacks.Wait()
}

// SandboxID needs no lock.
func (w *World) SandboxID() string { return w.box.ID }

// HomeURL is the server's base URL, for a link that no request gave rise to. It needs no lock.
func (w *World) HomeURL() string { return w.box.registry.HomeURL() }

// Limits are the server's. It needs no lock.
func (w *World) Limits() limits.Limits { return w.box.registry.Limits }

// Scenario is the one in force. It needs no lock.
func (w *World) Scenario() *scenario.Scenario { return w.scenario.Load() }

// Seed is what the world's ids and chances derive from.
func (w *World) Seed() int64 { return w.seed }

// IDs is the seeded stream of a name, which is usually a vendor's.
func (w *World) IDs(name string) ids.Stream {
	stream, ok := w.streams[name]
	if !ok {
		stream = ids.New(w.seed, name)
		w.streams[name] = stream
	}
	return stream
}

// Closer is a vendor's state that holds more than memory.
type Closer interface{ Close() }

// State is a vendor's own data in w. It starts as the zero value.
func State[T any](w *World, vendor string) *T {
	state, ok := w.states[vendor].(*T)
	if !ok {
		state = new(T)
		w.states[vendor] = state
	}
	return state
}

// Section is a vendor's part of the scenario in force. It needs no lock.
func Section[T scenario.Section](w *World, vendor string) T {
	return w.Scenario().Sections[vendor].(T)
}
