package sandbox

import (
	"time"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// Plan is what the scenario has in store for a message that is accepted now,
// at a vendor that keeps trying for so long.
func (tx *Tx) Plan(m *message.Message, tryFor time.Duration) message.Plan {
	plan := message.Plan{GiveUp: tx.Clock.Now().Add(tryFor)}
	if tx.staging { // invented history must use up no rule's turns
		plan.Timeline = tx.Mailboxes.Book(m.Vendor).Lookup(m.To).Timeline
		return plan
	}
	decider := tx.Mailboxes.Decide(m.Vendor, m.Account, m.Envelope())
	plan.Timeline = decider.Timeline
	if !decider.BuiltIn() || decider.Match != "*" { // that one is what happens when no rule applies
		plan.Rule = decider
	}
	return plan
}

// Accept stores a message and starts its timeline.
func (tx *Tx) Accept(m *message.Message, plan message.Plan) {
	tx.Messages.Accept(m, plan)
	for _, o := range tx.observers() {
		o.Accepted(tx.box.ID, m)
	}
	tx.checkSuppressed(m)
	tx.checkDuplicate(m)
}

// Notify files a mail from a vendor to its own customer among the messages.
func (tx *Tx) Notify(vendor, account string, mail mimemsg.Mail) {
	if tx.staging {
		return
	}
	id := tx.IDs("notices").UUID()
	mail.Date, mail.ID = tx.Clock.Now(), id
	source := mail.Bytes()
	m := &message.Message{
		ID: id, Vendor: vendor, Account: account, Notice: true,
		From: mail.From.Address, To: mail.To.Address, Subject: mail.Subject,
		Mail: message.Plain(source), Size: len(source), Reading: 4 * len(source),
	}
	tx.Messages.Accept(m, message.Plan{})
	m.Events = []message.Event{{At: m.At, Step: &mailbox.Step{Do: mailbox.Deliver}}}
	tx.observeStep(m, m.Events[0])
}
