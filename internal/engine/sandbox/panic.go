package sandbox

import (
	"errors"
	"runtime/debug"

	"github.com/mockmail/mockmail/internal/engine/journal"
)

// ErrPanicked is all that a client learns of a panic.
var ErrPanicked = errors.New("internal error")

// Shield runs f, and turns a panic into a finding and ErrPanicked. Every piece of
// work that a client can set off runs behind one.
func (w *World) Shield(f func() error) (err error) {
	defer func() {
		if recovered := recover(); recovered != nil {
			err = ErrPanicked
			w.Do(func(tx *Tx) { tx.reportPanic(recovered) })
		}
	}()
	return f()
}

// Try is Do behind a Shield.
func (w *World) Try(f func(*Tx)) {
	_ = w.Shield(func() error { // the finding says it all
		w.Do(f)
		return nil
	})
}

func (tx *Tx) reportPanic(recovered any) {
	defer func() { _ = recover() }() // an observer may be the cause; the journal has the finding by then
	tx.Report("", Panicked(recovered))
}

// Panicked is the finding for a panic that has just been recovered.
func Panicked(recovered any) *journal.Finding {
	f := journal.InternalError.Found("panic: %v", recovered)
	f.Message += "\n" + string(debug.Stack())
	return f
}
