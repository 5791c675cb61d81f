package persist

import "github.com/mockmail/mockmail/internal/engine/sandbox"

// sleeper is a restored sandbox that is frozen and held until the server can answer. Or else it would call
// receivers that cannot call back, and call them again if the start failed.
type sleeper struct {
	box *sandbox.Sandbox
	head
}

func (z *sleeper) runClock(tx *sandbox.Tx) {
	tx.Clock.Set(z.Now)
	tx.Clock.SetPace(z.Frozen, tx.Clock.Speed())
}

func (z *sleeper) stopClock(tx *sandbox.Tx) {
	z.Now, z.Frozen = tx.Clock.Now(), tx.Clock.Frozen()
	tx.Clock.SetPace(true, tx.Clock.Speed())
}

// wake makes no new revision, since it makes the sandbox what its file says.
func (z *sleeper) wake() {
	z.box.Peek().Read(func(tx *sandbox.Tx) {
		z.runClock(tx)
		if z.Restraint == sandbox.Free {
			tx.Release()
		}
	})
}
