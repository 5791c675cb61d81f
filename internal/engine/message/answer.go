package message

import (
	"cmp"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// Answer is the mail that comes back for a reply, a notice, a bounce or an expiry. It has no id yet.
func (e Event) Answer(to mimemsg.Original) (m mimemsg.Mail) {
	switch e.Step.Do {
	case mailbox.Reply:
		m = to.Reply(cmp.Or(e.Step.Reason, "Thank you."))
	case mailbox.Notice:
		m = to.AutoReply(cmp.Or(e.Step.Reason, "This is an automatic answer."))
	default:
		reply := e.Step.SMTPReply()
		m = to.Bounce(mimemsg.Failure{Status: e.Step.EnhancedStatus(), Reply: reply, Text: reply})
	}
	m.Date = e.At
	return m
}
