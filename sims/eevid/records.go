package eevid

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// The statuses of a record.
const (
	pending   = "P"
	confirmed = "S"
	annotated = "D"
	failed    = "E"
	halfDone  = "H"
)

// The only values of rcode.
const (
	rcodeDelivered = 250
	rcodeTryLater  = 421
	rcodeAborted   = 450
	rcodeRefused   = 500
)

type record struct {
	ID      string   `json:"id"`
	Type    string   `json:"type"`
	XField  string   `json:"xfield"`
	Date    string   `json:"date"`
	Subject string   `json:"subject"`
	To      string   `json:"to"`
	Files   []string `json:"af"`
	RCode   int      `json:"rcode"`
	RLog    string   `json:"rlog"`
	Status  string   `json:"status"`
	TxID    string   `json:"tx_id"`
}

func checkOverride(o mailbox.Override) error {
	if !slices.Contains([]string{"", "250", "421", "450", "500"}, o.Code) {
		return fmt.Errorf("eEvidence's rcode is 250, 421, 450 or 500, not %q", o.Code)
	}
	return nil
}

// after is the status that step leads to, or "" if eEvidence never learns of it.
func (ml *mail) after(status string, step *mailbox.Step) string {
	switch step.Do {
	case mailbox.Defer:
		return pending
	case mailbox.Deliver:
		if ml.broken {
			return halfDone
		}
		return confirmed
	case mailbox.Bounce, mailbox.Expire, mailbox.Notice:
		if status == pending {
			return failed
		}
		return annotated
	default:
		return ""
	}
}

func (ml *mail) status(events []message.Event) string {
	status := pending
	for _, e := range events {
		status = cmp.Or(ml.after(status, e.Step), status)
	}
	return status
}

// dateOf is when the mail was delivered, or until then, when it came in.
func dateOf(m *message.Message) time.Time {
	for _, e := range m.Events {
		if e.Step.Do == mailbox.Deliver {
			return e.At
		}
	}
	return m.At
}

func recordOf(m *message.Message) record {
	ml := m.Mail.(*mail)
	r := record{
		ID: m.ID, Type: ml.kind, XField: cmp.Or(m.Ref, "0"), Date: dateOf(m).Format(time.DateTime),
		Subject: m.Subject, To: m.To, Files: ml.files, RCode: rcodeTryLater, Status: ml.status(m.Events), TxID: ml.txID,
	}
	for _, e := range m.Events {
		r.diagnose(e.Step)
	}
	return r
}

// diagnose sets rcode and rlog. An automatic answer leaves those of the delivery.
func (r *record) diagnose(step *mailbox.Step) {
	_, domain := address.Split(r.To)
	refusal := "SMTP error from remote mail server after RCPT TO: host mx1." + domain + " [192.0.2.25]: "
	switch {
	case step.Do == mailbox.Deliver:
		r.RCode, r.RLog = rcodeDelivered, step.SMTPReply()
	case step.Do == mailbox.Defer:
		r.RCode, r.RLog = rcodeTryLater, refusal+step.SMTPReply()
	case step.Do == mailbox.Expire:
		r.RCode, r.RLog = rcodeAborted, strings.TrimPrefix(r.RLog+": retry timeout exceeded", ": ")
	case step.Do == mailbox.Bounce && step.Temporary():
		r.RCode, r.RLog = rcodeAborted, refusal+step.SMTPReply()
	case step.Do == mailbox.Bounce:
		r.RCode, r.RLog = rcodeRefused, refusal+step.SMTPReply()
	}
	own := step.Vendors[name]
	if code, err := strconv.Atoi(own.Code); err == nil {
		r.RCode = code
	}
	r.RLog = cmp.Or(own.Text, r.RLog)
}

func (ml *mail) Word(past []message.Event, step *mailbox.Step) string {
	return map[string]string{
		pending: "P (pending)", confirmed: "S (confirmed)", annotated: "D (confirmed with annotation)",
		failed: "E (failed)", halfDone: "H (half-done)",
	}[ml.after(ml.status(past), step)]
}
