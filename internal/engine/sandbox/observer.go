package sandbox

import (
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Observer hears what happens in every sandbox, for logs and metrics. It is
// called under that sandbox's lock, so it must be quick and keep no pointer.
type Observer interface {
	// Began hears of a sandbox's start, and of each reset.
	Began(sandbox string)
	Request(sandbox string, r *journal.Request)
	// Stage hears of each stage of an SMTP conversation, of which the journal has only some.
	Stage(sandbox, vendor string, stage fault.SMTP)
	// Accepted hears of a mail that a client has sent.
	Accepted(sandbox string, m *message.Message)
	Step(sandbox string, m *message.Message, e message.Event)
	Callback(sandbox string, c *callback.Callback)
	Finding(sandbox string, f *journal.Finding)
	// Rule hears of a fault or a conditional mailbox when it is set, with no hits, and then of its hits.
	Rule(box *Sandbox, r *rule.State, hits int)
	// Deleted sees a sandbox that is being deleted, with all that is still pending in it.
	Deleted(box *Sandbox, tx *Tx)
	// Ended has a last look at the lists of a world that a reset, a restore or a deletion has stopped.
	// It alone runs without the lock, and may take its time.
	Ended(box *Sandbox, w *World)
}

// Deaf is an Observer that hears nothing, for another to embed.
type Deaf struct{}

// Began implements Observer.
func (Deaf) Began(string) {}

// Stage implements Observer.
func (Deaf) Stage(string, string, fault.SMTP) {}

// Accepted implements Observer.
func (Deaf) Accepted(string, *message.Message) {}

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

// Ended implements Observer.
func (Deaf) Ended(*Sandbox, *World) {}

func (tx *Tx) observers() []Observer {
	if tx.staging {
		return nil
	}
	return tx.box.registry.Observers
}

// Reach tells the observers that an SMTP conversation has come to a stage.
func (tx *Tx) Reach(vendor string, stage fault.SMTP) {
	for _, o := range tx.observers() {
		o.Stage(tx.box.ID, vendor, stage)
	}
}
