package sandbox

import (
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
)

// wait is a request that returns once some callbacks have been attempted.
//
// The request may come from a receiver that is handling a callback, and then
// waiting for that one would never end. Nothing tells such a request from
// others, so the callbacks that were open when it came get limited patience.
type wait struct {
	callback.Batch
	world    *World
	open     callback.Open
	patience *time.Timer
}

// nestedPatience applies while another request is waiting, whose callbacks are the likely caller.
const nestedPatience = time.Second

// beginWait runs act under the lock, and starts a wait for the callbacks that it causes.
func (w *World) beginWait(act func(*Tx) error) (_ *wait, err error) {
	wt := &wait{world: w}
	w.Do(func(tx *Tx) {
		patience := tx.Limits().CallbackTimeout / 2 // the caller's attempt must not time out
		if tx.waiting > 0 {
			patience = min(patience, nestedPatience)
		}
		wt.After, wt.open, wt.patience = tx.Callbacks.Log.Added(), tx.Callbacks.Open(), time.NewTimer(patience)
		err = act(tx)
		tx.Clock.RunDue()
		wt.extend(tx)
		tx.waiting++
	})
	return wt, err
}

func (wt *wait) end() {
	wt.patience.Stop()
	wt.world.Read(func(tx *Tx) { tx.waiting-- })
}

// extend takes in all that is due so far, and nothing that later traffic adds.
func (wt *wait) extend(tx *Tx) { wt.Through, wt.By = tx.Callbacks.Log.Added(), tx.Clock.Now() }

// until reports whether the wait was over before the timeout.
func (wt *wait) until(timeout <-chan time.Time, orStuck bool) bool {
	for w := wt.world; ; {
		var changed <-chan struct{}
		w.Read(func(tx *Tx) {
			if tx.Callbacks.Unfinished(wt.Batch) && (!orStuck || !tx.Callbacks.StuckBehind(wt.open, wt.Batch)) {
				changed = tx.Changed()
			}
		})
		if changed == nil {
			return true
		}
		select {
		case <-changed:
		case <-timeout:
			return false
		case <-w.Done():
			return false
		}
	}
}

func (wt *wait) finish() error {
	if !wt.until(wt.patience.C, false) {
		wt.until(nil, true)
	}
	if wt.world.Ended() {
		return ErrEnded
	}
	return nil
}

// Settle runs act under the lock, and returns when the callbacks that it causes
// have been attempted.
func (w *World) Settle(act func(*Tx) error) error {
	wt, err := w.beginWait(act)
	defer wt.end()
	if err != nil {
		return err
	}
	return wt.finish()
}
