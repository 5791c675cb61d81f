package sandbox

import (
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
)

// wait is a request that returns once some callbacks have been attempted, or once it has
// to suspect that it comes from the receiver of one of them.
type wait struct {
	callback.Batch
	world    *World
	suspects callback.Suspects
}

// beginWait runs act under the lock, and starts a wait for the callbacks that it causes.
func (w *World) beginWait(act func(*Tx) error) (_ *wait, err error) {
	wt, arrived := &wait{world: w}, time.Now()
	w.Do(func(tx *Tx) {
		wt.After, wt.suspects = tx.Callbacks.Log.Added(), tx.Callbacks.Suspects(arrived, tx.waiting > 0)
		err = act(tx)
		tx.Clock.RunDue()
		wt.extend(tx)
		tx.waiting++
	})
	return wt, err
}

func (wt *wait) end() { wt.world.Read(func(tx *Tx) { tx.waiting-- }) }

// extend takes in all that is due so far, and nothing that later traffic adds.
func (wt *wait) extend(tx *Tx) { wt.Through, wt.By = tx.Callbacks.Log.Added(), tx.Clock.Now() }

// until reports whether the batch was finished before the real time that patience gives, which is zero for never.
// If it was not, giveUp runs under the same lock as that last look.
func (wt *wait) until(patience func(*Tx) time.Time, giveUp func(*Tx)) (finished bool) {
	for w := wt.world; !w.Ended(); {
		var changed <-chan struct{}
		var timeout <-chan time.Time
		w.Read(func(tx *Tx) {
			finished = !tx.Callbacks.Unfinished(wt.Batch)
			if finished {
				return
			}
			if ends := patience(tx); ends.IsZero() {
				changed = tx.Changed()
			} else if left := time.Until(ends); left > 0 {
				changed, timeout = tx.Changed(), time.After(left)
			} else {
				giveUp(tx)
			}
		})
		if changed == nil {
			return finished
		}
		select {
		case <-changed:
		case <-timeout:
		case <-w.Done():
		}
	}
	return false
}

// briefly reports whether the batch was finished within d.
func (wt *wait) briefly(d time.Duration) bool {
	ends := time.Now().Add(d)
	return wt.until(func(*Tx) time.Time { return ends }, func(*Tx) {})
}

// finish returns how many callbacks it has had to leave pending.
func (wt *wait) finish() (pending int, err error) {
	wt.until(func(tx *Tx) time.Time { return tx.Callbacks.Patience(wt.suspects, wt.Batch) }, func(tx *Tx) {
		pending = tx.Callbacks.GiveUp(wt.suspects, wt.Batch)
		tx.touch()
	})
	if wt.world.Ended() {
		return 0, ErrEnded
	}
	wt.world.Read(func(tx *Tx) { pending += tx.Callbacks.Withheld() })
	return pending, nil
}

// Settle runs act under the lock, and returns when the callbacks that it causes
// have been attempted. If it has to return sooner, it says how many are pending.
func (w *World) Settle(act func(*Tx) error) (pending int, err error) {
	wt, err := w.beginWait(asUse(act))
	defer wt.end()
	if err != nil {
		return 0, err
	}
	return wt.finish()
}
