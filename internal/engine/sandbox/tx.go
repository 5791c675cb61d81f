package sandbox

import (
	"time"

	"github.com/mockmail/mockmail/internal/base/ids"
	"github.com/mockmail/mockmail/internal/base/ring"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// Tx is a world's state, in the hands of whoever holds its lock. It is good
// until the function that was handed it returns, so it may be kept only as a Setting.
type Tx struct {
	*setting
	world     *World
	Clock     *clock.Clock
	Messages  *message.Store
	Journal   *journal.Journal
	Stage     *rule.Stage
	Faults    *fault.Set
	Mailboxes *mailbox.Set
	Callbacks *callback.Dispatcher
	Shelf     *ring.Shelf // for every log, so that the server's budget of memory can evict from it
	Began     time.Time   // the clock's first reading

	changed  chan struct{}
	alarmFor time.Time // zero when the world's alarm is not set
	owed     time.Duration
	deferred []func() // until the lock is released
	waiting  int      // requests, for callbacks

	streams   map[string]ids.Stream
	states    map[string]any
	unsure    map[fingerprint]string
	conduct   conduct
	filled    map[scenario.History]int // how much history each account has had
	restraint Restraint
	staging   bool // history is being staged, which nobody is to hear about

	removedWebhooks []RemovedWebhook // by earlier resets and restores
}

func newTx(w *World) *Tx {
	config := &w.box.registry.Config
	tx := &Tx{setting: w.setting, world: w, states: map[string]any{}, filled: map[scenario.History]int{}}
	tx.Shelf = ring.NewShelf(config.Memory)
	tx.Clock = clock.New(time.Now(), false, 1)
	tx.Clock.OnPanic = tx.reportPanic
	tx.Messages = message.NewStore(tx.Clock, config.Limits.MessageBound(tx.Shelf), hooks{tx})
	tx.Journal = journal.New(config.Limits.JournalBound(tx.Shelf))
	tx.Stage = &rule.Stage{Clock: tx.Clock, Watch: tx.observeRule}
	tx.Faults, tx.Mailboxes = fault.NewSet(tx.Stage), mailbox.NewSet(tx.Stage, scenario.BuiltInBook())
	tx.Callbacks = callback.NewDispatcher(w.ctx, hooks{tx}, tx.Clock, tx.Faults, config.Client,
		callback.Room{Limits: config.Limits, Shelf: tx.Shelf, Budget: config.Memory})
	return tx
}

func (tx *Tx) touch() {
	tx.box.revision.Add(1)
	if tx.changed != nil {
		close(tx.changed)
		tx.changed = nil
	}
}

// Changed returns a channel that is closed at the next change.
func (tx *Tx) Changed() <-chan struct{} {
	if tx.changed == nil {
		tx.changed = make(chan struct{})
	}
	return tx.changed
}

// forgetAlarm has the alarm set anew when the lock is next released.
func (tx *Tx) forgetAlarm() { tx.alarmFor = time.Time{} }

// Schedule makes a timer run job at a time on the clock.
func (tx *Tx) Schedule(timer *clock.Timer, at time.Time, job func(*Tx)) {
	tx.Clock.Schedule(timer, at, clock.Func(func() { job(tx) }))
}

// Resume is Schedule for a timer that a snapshot has.
func (tx *Tx) Resume(timer *clock.Timer, mark *clock.Mark, job func(*Tx)) error {
	return tx.Clock.Resume(timer, mark, clock.Func(func() { job(tx) }))
}

// Seed is what the world's ids and chances derive from.
func (tx *Tx) Seed() int64 { return tx.Stage.Seed }

// IDs is the seeded stream of a name, which is usually a vendor's.
func (tx *Tx) IDs(name string) ids.Stream {
	stream, ok := tx.streams[name]
	if !ok {
		stream = ids.New(tx.Stage.Seed, name)
		tx.streams[name] = stream
	}
	return stream
}

// Closer is a vendor's state that holds more than memory.
type Closer interface{ Close(*Tx) }

// State is a vendor's own data in a world. It starts as the zero value.
func State[T any](tx *Tx, vendor string) *T {
	state, ok := tx.states[vendor].(*T)
	if !ok {
		state = new(T)
		tx.states[vendor] = state
	}
	return state
}
