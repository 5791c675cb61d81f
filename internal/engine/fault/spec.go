// Package fault scripts failures: where one strikes, when, and what it does.
//
// Each kind has a file of its own. This package decides which faults fire;
// the front that speaks the protocol carries them out.
package fault

import (
	"encoding/json"
	"strings"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Spec is a fault as a scenario or the control API writes it.
type Spec struct {
	rule.Conditions
	Operation string `json:"operation,omitempty" doc:"Only this HTTP operation, as named in the vendor's page."`
	Event     string `json:"event,omitempty" doc:"Only callbacks about this event, as named in the vendor's page."`
	Recipient string `json:"recipient,omitempty" doc:"Only for an address that this glob covers."`
	Host      string `json:"host,omitempty" doc:"Only HTTP requests to this host name."`

	Status     int               `json:"status,omitempty" min:"200" max:"599" doc:"Answer with this HTTP status, in the vendor's envelope."`
	Body       json.RawMessage   `json:"body,omitempty" doc:"Answer with this text, or with this structure as JSON."`
	Headers    map[string]string `json:"headers,omitempty" doc:"Headers to set on that answer."`
	Delay      clock.Duration    `json:"delay,omitempty" doc:"Hold the reply for this long, in real time."`
	Jitter     clock.Duration    `json:"jitter,omitempty" doc:"Add up to this much to the delay."`
	Drop       Drop              `json:"drop,omitempty" doc:"Reset the connection before or after the request takes effect."`
	Hang       bool              `json:"hang,omitempty" doc:"Never answer."`
	Truncate   bool              `json:"truncate,omitempty" doc:"Send only the start of the reply's body."`
	ProxyError int               `json:"proxy_error,omitempty" min:"400" max:"599" doc:"Answer with a proxy's HTML error page of this status."`
	RateLimit  *Limit            `json:"rate_limit,omitempty" doc:"Refuse the requests or mails over a rate, on the clock."`

	Revoke          bool `json:"revoke,omitempty" doc:"Answer a right credential as a wrong one, on every protocol."`
	RejectRecipient bool `json:"reject_recipient,omitempty" doc:"Refuse one recipient, and take the mail for the others."`

	Callback Callback       `json:"callback,omitempty" doc:"What goes wrong with a webhook or gate report."`
	By       clock.Duration `json:"by,omitempty" doc:"How long, on the clock, a late or reordered callback or a stalled job waits."`
	SFTP     SFTP           `json:"sftp,omitempty" doc:"What goes wrong with a batch."`
	Bytes    *int           `json:"bytes,omitempty" min:"0" doc:"How many bytes get through a truncate, cut or disk-full."`
	Rows     *int           `json:"rows,omitempty" min:"1" doc:"How many rows missing-rows leaves off the end. One if left out."`
	SMTP     SMTP           `json:"smtp,omitempty" doc:"The SMTP stage that fails."`
	Reply    string         `json:"reply,omitempty" doc:"The SMTP reply, such as 451 4.3.0 Try again later."`
}

// Channel is a way in which a vendor talks.
type Channel string

// The channels.
const (
	OverHTTP     Channel = "HTTP"
	OverCallback Channel = "callback"
	OverSFTP     Channel = "SFTP"
	OverSMTP     Channel = "SMTP"
)

// Channel is where s strikes. A revocation, a rejected recipient and an account's limit reach beyond HTTP too.
func (s *Spec) Channel() Channel {
	switch {
	case s.Callback != "":
		return OverCallback
	case s.SFTP != "":
		return OverSFTP
	case s.SMTP != "":
		return OverSMTP
	}
	return OverHTTP
}

// Sort is a word for the faults that can strike where s can.
func (s *Spec) Sort() string {
	switch {
	case s.RejectRecipient:
		return "reject_recipient"
	case s.CountsMails():
		return "quota"
	}
	return string(s.Channel())
}

// kind is one way to fail.
type kind struct {
	key   string // the field that chooses it
	in    func(*Spec) bool
	check func(*Spec) error
	plan  func(*Fault, *Plan) // HTTP kinds only
}

// kinds lists those that exclude each other. A delay goes with any of HTTP and SMTP.
func kinds() []kind {
	return []kind{
		statusKind(), dropKind(), hangKind(), truncateKind(), proxyKind(), rateLimitKind(),
		revokeKind(), rejectKind(), callbackKind(), sftpKind(), smtpKind(),
	}
}

// Check implements schema.Checker.
func (s *Spec) Check() error {
	var chosen, all []string
	for _, k := range kinds() {
		all = append(all, k.key)
		if k.in(s) {
			chosen = append(chosen, k.key)
		}
	}
	if len(chosen) > 1 {
		return schema.Blame(chosen[1], "%s and %s cannot be one fault: write two", chosen[0], chosen[1])
	}
	if err := s.checkCompanions(); err != nil {
		return err
	}
	if len(chosen) == 0 && !s.delays() {
		return schema.Blame("", "this fault does nothing: give it one of delay, %s", strings.Join(all, ", "))
	}
	for _, k := range kinds() {
		if k.in(s) && k.check != nil {
			if err := k.check(s); err != nil {
				return err
			}
		}
	}
	return s.CheckWindow()
}

// checkCompanions refuses a field that the chosen kind would ignore.
func (s *Spec) checkCompanions() error {
	http, callback, smtp := s.Channel() == OverHTTP, s.Channel() == OverCallback, s.Channel() == OverSMTP
	seesMail := http || callback || s.SMTP == AtData
	for _, c := range []struct {
		key      string
		set, fit bool
		with     string
	}{
		{"operation", s.Operation != "", http, "an HTTP fault"},
		{"host", s.Host != "", http, "an HTTP fault"},
		{"event", s.Event != "", callback && s.Callback != Early, "a callback fault other than early"},
		{"recipient", s.Recipient != "", seesMail || s.SMTP == AtRcpt,
			"an HTTP or callback fault, or smtp: rcpt or data"},
		{"account", s.Account != "", s.SMTP != AtConnect, "an SMTP stage after connect"},
		{"sender", s.Sender != "", seesMail || s.SMTP == AtMail || s.SMTP == AtRcpt,
			"an HTTP or callback fault, or smtp: mail, rcpt or data"},
		{"subject", s.Subject != "", seesMail, "an HTTP or callback fault, or smtp: data"},
		{"delay", s.delays(), !s.RejectRecipient, "a fault that hits a whole request"},
		{"headers", s.Headers != nil, s.Status != 0 || s.Body != nil || s.RateLimit != nil,
			"status, body or rate_limit"},
		{"delay", s.delays(), http || smtp,
			"an HTTP or SMTP fault; for a callback or a job, write by"},
		{"by", s.By != 0, s.Callback == Late || s.Callback == Reorder || s.SFTP == Stall,
			"callback: late or reorder, or sftp: stall"},
		{"bytes", s.Bytes != nil, s.Truncate || s.SFTP == Cut || s.SFTP == DiskFull,
			"truncate, or sftp: cut or disk-full"},
		{"rows", s.Rows != nil, s.SFTP == MissingRows, "sftp: missing-rows"},
		{"reply", s.Reply != "", smtp, "smtp"},
	} {
		if c.set && !c.fit {
			return schema.Blame(c.key, "%s goes only with %s", c.key, c.with)
		}
	}
	return nil
}

// ByteCount is the bytes field, or otherwise if it is left out.
func (s *Spec) ByteCount(otherwise int) int {
	if s.Bytes == nil {
		return otherwise
	}
	return *s.Bytes
}
