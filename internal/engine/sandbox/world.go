// Package sandbox ties the engine together. A Sandbox is an identity: an id and
// credentials. Its World is all the state behind it, and a reset swaps in a new
// one, so work that is still under way can only touch a world that nobody sees.
//
// One lock guards a world's state, and the types say who holds it: a function
// that is handed a *Tx does, and one that has only a *World does not.
package sandbox

import (
	"context"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// World is a sandbox between two resets. It is safe for concurrent use. Its
// state is in the Tx that Do and Read hand to their function, which must not
// call back into the World.
type World struct {
	*setting

	mu     sync.Mutex
	view   sync.Mutex // taken after mu; long work lets go of it now and then, so that onlookers get a turn
	tx     *Tx
	alarm  *time.Timer // wakes a running clock for its next timer
	cancel context.CancelFunc
	faulty atomic.Bool
	caches sync.Map // by their type
}

func emptyWorld(box *Sandbox) *World {
	w := &World{setting: &setting{box: box}}
	w.ctx, w.cancel = context.WithCancel(box.registry.ctx)
	w.tx = newTx(w)
	if box.Peek() == nil {
		box.traffic.begin(box.registry.Default)
	}
	return w
}

func newWorld(box *Sandbox, s *scenario.Scenario) *World {
	w := emptyWorld(box)
	box.registry.worlds.Store(w, nil)
	w.Do(func(tx *Tx) {
		for _, o := range tx.observers() {
			o.Began(box.ID)
		}
		tx.apply(s)
	})
	return w
}

// Do runs f, which may change the world, under the lock. Everything that was
// due happens before f, and the clock stands still during it.
func (w *World) Do(f func(*Tx)) {
	w.lock()
	w.locked(f, true)
}

// Read is Do for an f that changes nothing a waiting request could be looking for.
func (w *World) Read(f func(*Tx)) {
	w.lock()
	w.locked(f, false)
}

// Glance is Read for an onlooker who only counts things, and changes nothing at all.
// It does not wait for long work to end, and so may see that half done.
func (w *World) Glance(f func(*Tx)) {
	if w.tryLock() {
		w.locked(f, false)
		return
	}
	w.view.Lock()
	defer w.view.Unlock()
	f(w.tx)
}

func (w *World) lock() {
	w.mu.Lock()
	w.view.Lock()
}

func (w *World) tryLock() bool {
	if !w.mu.TryLock() {
		return false
	}
	w.view.Lock()
	return true
}

func (w *World) unlock() {
	deferred := w.tx.deferred
	w.tx.deferred = nil
	w.view.Unlock()
	w.mu.Unlock()
	for _, work := range deferred {
		work()
	}
}

// AfterUnlock leaves work that may be slow, such as removing a file, until the lock has been released.
func (tx *Tx) AfterUnlock(work func()) { tx.deferred = append(tx.deferred, work) }

// breathe comes between two steps of long work. It keeps the budget, and lets onlookers in.
func (tx *Tx) breathe() {
	tx.box.registry.evict(tx.world)
	tx.world.view.Unlock()
	defer tx.world.view.Lock()
}

// locked runs f, and releases the lock that its caller has taken.
func (w *World) locked(f func(*Tx), changes bool) {
	defer w.unlock()
	tx := w.tx
	if w.Ended() {
		tx.Clock.Clear()
		f(tx)
		return
	}
	tx.Clock.Sync()
	if tx.Clock.RunDue() {
		tx.touch()
	}
	defer func() {
		if tx.Clock.RunDue() || changes {
			tx.touch()
		}
		if faulty := len(tx.Faults.All()) > 0; faulty != w.faulty.Load() {
			w.faulty.Store(faulty)
		}
		w.box.registry.evict(w)
		w.setAlarm(tx)
	}()
	f(tx)
}

// alarmSlack lets one wake-up serve many timers under load. No reader can tell,
// since each of them catches the clock up first.
const alarmSlack = 2 * time.Millisecond

func (w *World) setAlarm(tx *Tx) {
	next, ok := tx.Clock.Next()
	if !ok || tx.Clock.Frozen() || !tx.alarmFor.IsZero() && !next.Before(tx.alarmFor) {
		return
	}
	tx.alarmFor = next
	wait := tx.Clock.Real(next.Sub(tx.Clock.Now())) + alarmSlack
	if w.alarm == nil {
		w.alarm = time.AfterFunc(wait, func() { w.Read((*Tx).forgetAlarm) })
	} else {
		w.alarm.Reset(wait)
	}
}

// HasFaults spares a request the lock where no fault could strike it.
func (w *World) HasFaults() bool { return w.faulty.Load() }

// Memory is the server's budget, for work that reads the world's mail.
func (w *World) Memory() *budget.Budget { return w.box.registry.Memory }

// Cache is a value that lasts as long as the world, for what could be worked out again. It starts as the zero value.
// The world's lock does not guard it, and no snapshot has it.
func Cache[T any](w *World) *T {
	cache, _ := w.caches.LoadOrStore(reflect.TypeFor[T](), new(T))
	return cache.(*T)
}

// Occupy keeps the sandbox from expiring until leave is called.
func (w *World) Occupy() (leave func()) {
	w.box.occupants.Add(1)
	return func() {
		w.box.World() // its idle time starts now
		w.box.occupants.Add(-1)
	}
}

// Done is closed when the world is reset or deleted.
func (w *World) Done() <-chan struct{} { return w.ctx.Done() }

// end closes a world that has been its sandbox's. The observers see it once nothing more happens in it.
func (w *World) end() {
	w.cancel()
	for _, o := range w.box.registry.Observers {
		_ = w.Shield(func() error { // the finding says it all
			o.Ended(w.box, w)
			return nil
		})
	}
	w.close()
}

// close cancels all that is pending, and returns when nothing more can leave.
func (w *World) close() {
	w.cancel()
	w.Read(func(tx *Tx) {
		if w.alarm != nil {
			w.alarm.Stop()
		}
		for _, state := range tx.states {
			if c, ok := state.(Closer); ok {
				c.Close(tx)
			}
		}
	})
	w.tx.Callbacks.Wait() // its workers take the lock
	w.box.registry.worlds.Delete(w)
	w.Read(func(tx *Tx) {
		tx.Callbacks.Abandon()
		tx.Shelf.Clear()
	})
}
