package sandbox

import (
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
)

// Observer hears what happens in every sandbox, for logs and metrics. It is
// called under that sandbox's lock, so it must be quick and keep no pointer.
type Observer interface {
	Request(sandbox string, r *journal.Request)
	Step(sandbox string, m *message.Message, e message.Event)
	Callback(sandbox string, c *callback.Callback)
	Finding(sandbox string, f *journal.Finding)
	// Fault hears of a fault when it is set, and at each of its hits.
	Fault(box *Sandbox, f *fault.Fault)
}

// Deaf is an Observer that hears nothing, for another to embed.
type Deaf struct{}

// Request implements Observer.
func (Deaf) Request(string, *journal.Request) {}

// Step implements Observer.
func (Deaf) Step(string, *message.Message, message.Event) {}

// Callback implements Observer.
func (Deaf) Callback(string, *callback.Callback) {}

// Finding implements Observer.
func (Deaf) Finding(string, *journal.Finding) {}

// Fault implements Observer.
func (Deaf) Fault(*Sandbox, *fault.Fault) {}

func (tx *Tx) observers() []Observer {
	if tx.staging {
		return nil
	}
	return tx.box.registry.Observers
}
