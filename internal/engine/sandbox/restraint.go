package sandbox

// Restraint keeps a restored world's callbacks in, since its snapshot may have come from anybody.
type Restraint int

// The restraints, from the weakest on.
const (
	Free          Restraint = iota
	UntilUsed               // until a vendor is called, or somebody moves the clock or makes a step happen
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

func (tx *Tx) noteUse() {
	if tx.restraint == UntilUsed {
		tx.Release()
	}
}

// Release is that of a Tx, and returns when the callbacks that were due have been attempted.
func (w *World) Release() (pending int, err error) {
	return w.moveClock(func(tx *Tx) error {
		tx.Release()
		return nil
	})
}
