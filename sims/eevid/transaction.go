package eevid

import (
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// transaction is a mail from its MAIL command to its reply.
type transaction struct {
	open       bool
	from       string
	utf8       bool
	sender     *owner // nil for a stranger
	recipients []recipient
	content    *content // nil until its first byte is due
	// worlds are those in which it began. A reset ends it, or one test's mail could turn up in the next.
	worlds map[*sandbox.Sandbox]*sandbox.World
}

type recipient struct {
	*owner
	delivery
}

// join ties t to a user's sandbox as that is now, unless it is tied to it already.
func (t *transaction) join(who *owner) {
	if t.worlds == nil {
		t.worlds = map[*sandbox.Sandbox]*sandbox.World{}
	}
	if who != nil && t.worlds[who.box] == nil {
		t.worlds[who.box] = who.box.World()
	}
}

// ended is a sandbox of t that has been deleted or reset, or nil.
func (t *transaction) ended() *sandbox.Sandbox {
	for box, world := range t.worlds {
		if world.Ended() {
			return box
		}
	}
	return nil
}

// mails is what faults see of t.
func (t *transaction) mails(source []byte) (mails []rule.Mail) {
	subject := mimemsg.Subject(source)
	for _, r := range t.recipients {
		mails = append(mails, rule.Mail{From: t.from, To: r.to, Subject: subject})
	}
	return mails
}

// accept makes a record for each recipient.
func (c *command) accept(t transaction, source []byte) {
	var l *letter
	l, c.entry.Findings = readLetter(source)
	for _, r := range t.recipients {
		var m *message.Message
		t.worlds[r.box].Do(func(tx *sandbox.Tx) {
			var plan message.Plan
			m, plan = l.register(tx, t.from, r.delivery, len(t.recipients))
			tx.Accept(m, plan)
		})
		c.accepted, c.entry.Messages = append(c.accepted, m), append(c.entry.Messages, m.ID)
	}
}
