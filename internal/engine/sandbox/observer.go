package sandbox

import (
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Observer hears what happens in every sandbox, for logs and metrics. It is
// called under that sandbox's lock, so it must be quick and keep no pointer.
type Observer interface {
	Request(sandbox string, r *journal.Request)
	Step(sandbox string, m *message.Message, e message.Event)
	Callback(sandbox string, c *callback.Callback)
	Finding(sandbox string, f *journal.Finding)
	// Rule hears of a fault or a conditional mailbox when it is set, with no hits, and then of its hits.
	Rule(box *Sandbox, r *rule.State, hits int)
	// Deleted has a last look at a sandbox.
	Deleted(box *Sandbox, tx *Tx)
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

// Rule implements Observer.
func (Deaf) Rule(*Sandbox, *rule.State, int) {}

// Deleted implements Observer.
func (Deaf) Deleted(*Sandbox, *Tx) {}

func (tx *Tx) observers() []Observer {
	if tx.staging {
		return nil
	}
	return tx.box.registry.Observers
}
