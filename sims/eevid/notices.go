package eevid

import (
	"cmp"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// tell forwards a later notice to the user, and bounces cancelled mail to its sender.
func tell(tx *sandbox.Tx, m *message.Message, e message.Event) {
	ml, cancelled := m.Mail.(*mail), e.Step.Do == mailbox.Expire
	if !cancelled && ml.after(ml.status(m.Events[:len(m.Events)-1]), e.Step) != annotated {
		return
	}
	original := mimemsg.Original{Recipient: m.To, ReturnTo: m.Account, Subject: m.Subject, MessageID: ml.messageID}
	if e.Step.Do == mailbox.Notice {
		tx.Notify(name, m.Account, e.Answer(original))
		return
	}
	failure := failureOf(m)
	if cancelled {
		original.ReturnTo, failure.Reporter = cmp.Or(m.From, m.Account), "eevid.com"
	}
	original.Header = mimemsg.HeaderOf(ml.Source(m))
	tx.Notify(name, m.Account, original.Bounce(failure))
}

// failureOf says what the record says: its rlog, and the last reply of the recipient's server.
func failureOf(m *message.Message) mimemsg.Failure {
	f := mimemsg.Failure{Text: recordOf(m).RLog}
	for _, e := range slices.Backward(m.Events) {
		f.Status = e.Step.EnhancedStatus()
		if e.Step.Do != mailbox.Expire {
			f.Reply = cmp.Or(e.Step.Vendors[name].Text, e.Step.SMTPReply())
			break
		}
	}
	return f
}
