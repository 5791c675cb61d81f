package sandbox

import (
	"slices"

	"github.com/mockmail/mockmail/internal/engine/journal"
)

// Restraint keeps a restored world's callbacks in, since its snapshot may have come from anybody.
type Restraint int

// The restraints, from the weakest on.
const (
	Free          Restraint = iota
	UntilUsed               // until noteUse, or Release
	UntilReleased           // until Release
)

// Restraint says how long callbacks are still held back.
func (tx *Tx) Restraint() Restraint { return tx.restraint }

// Release lets the callbacks go.
func (tx *Tx) Release() {
	if tx.restraint != Free {
		tx.restraint = Free
		tx.Callbacks.Resume()
	}
}

func (w *World) awaitsRelease() (awaits bool) {
	w.Glance(func(tx *Tx) { awaits = tx.restraint == UntilReleased })
	return awaits
}

func (tx *Tx) restrain() {
	tx.restraint = UntilReleased
	tx.Callbacks.Pause()
}

// noteUse follows what only somebody who means to use the sandbox does: a request that a vendor has let in, a move
// of the clock, a step or a resend. An operation that is refused is no use.
func (tx *Tx) noteUse() {
	if tx.restraint == UntilUsed {
		tx.Release()
	}
}

// asUse makes an act count as use if it succeeds.
func asUse(act func(*Tx) error) func(*Tx) error {
	return func(tx *Tx) error {
		err := act(tx)
		if err == nil {
			tx.noteUse()
		}
		return err
	}
}

// isSignedIn reports that a vendor has accepted the request's credentials. Anybody can send any other request,
// such as a crawler, a health check or the preview of a link.
func isSignedIn(r *journal.Request) bool {
	return r.Account != "" &&
		!slices.ContainsFunc(r.Findings, func(f *journal.Finding) bool { return f.Code == journal.BadCredentials.Code })
}

// Release is that of a Tx, and returns when the callbacks that were due have been attempted.
func (w *World) Release() (pending int, err error) {
	return w.moveClock(func(tx *Tx) error {
		tx.Release()
		return nil
	})
}
