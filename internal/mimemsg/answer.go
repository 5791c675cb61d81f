package mimemsg

import (
	"cmp"
	"fmt"
	"time"

	"github.com/mockmail/mockmail/internal/address"
	"github.com/mockmail/mockmail/internal/mailbox"
)

// Original is the mail that an answer is about.
type Original struct {
	Recipient string
	ReturnTo  string
	Subject   string
	MessageID string // the header's value
}

// Answer is the mail that comes back for a step: the recipient's reply, an
// automatic notice, or for a bounce or expiry a delivery status notification (RFC 3464).
func Answer(o Original, step *mailbox.Step, id string, at time.Time) Mail {
	m := Mail{From: Party{Address: o.Recipient}, To: Party{Address: o.ReturnTo}, Date: at, ID: id}
	if o.MessageID != "" {
		m.Fields = []Field{{"In-Reply-To", o.MessageID}, {"References", o.MessageID}}
	}
	if step.Do == mailbox.Reply {
		m.Subject, m.Bodies = "Re: "+o.Subject, []Part{Text(cmp.Or(step.Reason, "Thank you."))}
		return m
	}
	m.Fields = append(m.Fields, Field{"Auto-Submitted", "auto-replied"})
	if step.Do == mailbox.Notice {
		m.Subject, m.Bodies = "Automatic reply: "+o.Subject, []Part{Text(NoticeText(step))}
		return m
	}
	_, domain := address.Split(o.Recipient)
	m.From, m.Subject = Party{"Mail Delivery System", "mailer-daemon@" + domain}, "Undeliverable: "+o.Subject
	m.Bodies = []Part{Text(fmt.Sprintf("Your mail to %s could not be delivered.\n\n%s\n", o.Recipient, step.SMTPReply()))}
	status := append(Header([]Field{{"Reporting-MTA", "dns; mx." + domain}}), "\r\n"...)
	status = append(status, Header([]Field{
		{"Final-Recipient", "rfc822; " + o.Recipient},
		{"Action", "failed"},
		{"Status", step.EnhancedStatus()},
		{"Diagnostic-Code", "smtp; " + step.SMTPReply()},
	})...)
	m.Report, m.Parts = "delivery-status", []Part{{Type: "message/delivery-status", Data: status}}
	return m
}

// NoticeText is what an automatic answer says.
func NoticeText(step *mailbox.Step) string {
	return cmp.Or(step.Reason, "This is an automatic answer.")
}
