package mockmailtest

import (
	"net/url"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
)

// Credentials are those of a sandbox's first account at each vendor.
type Credentials struct {
	Surenotify SurenotifyCredentials `json:"surenotify"`
	SP247      SP247Credentials      `json:"sp247"`
	Eevid      EevidCredentials      `json:"eevid"`
	QAS        QASCredentials        `json:"qas"`
	Everest    EverestCredentials    `json:"everest"`
}

// SurenotifyCredentials is the value of x-api-key.
type SurenotifyCredentials struct {
	APIKey string `json:"api_key"`
}

// SP247Credentials is LINK's Basic login, and what its requests must name.
type SP247Credentials struct {
	Username   string   `json:"username"`
	Password   string   `json:"password"`
	PlatformID string   `json:"platform_id"`
	PartnerID  string   `json:"partner_id"`
	GateIDs    []string `json:"gate_ids"`
}

// EevidCredentials is eEvidence's key for queries, and its SMTP login.
type EevidCredentials struct {
	PrivateKey string `json:"private_key"`
	Email      string `json:"email"`
	Password   string `json:"password"`
}

// QASCredentials is the key for real-time validation, and the SFTP login.
type QASCredentials struct {
	Key      string `json:"key"`
	Username string `json:"username"`
	Password string `json:"password"`
}

// EverestCredentials is the key in the webhook's path.
type EverestCredentials struct {
	IntegrationKey string `json:"integration_key"`
}

// Query chooses messages. An empty field matches any.
type Query struct {
	Vendor  string
	To      string // an address or a glob
	Subject string // a part of it
	State   string // queued, deferred, delivered, bounced or expired
}

func (q Query) encode() string {
	return url.Values{"vendor": {q.Vendor}, "to": {q.To}, "subject": {q.Subject}, "state": {q.State}}.Encode()
}

// Message is one mail to one recipient.
type Message struct {
	ID          string   `json:"id"`
	Vendor      string   `json:"vendor"`
	From        string   `json:"from"`
	To          string   `json:"to"`
	Subject     string   `json:"subject"`
	State       string   `json:"state"`
	HTML        string   `json:"html"`
	Text        string   `json:"text"`
	Links       []string `json:"links"`        // as the recipient has them
	LinkTargets []string `json:"link_targets"` // where they lead
}

// Fault is a scenario's fault, which docs/faults.md describes. A zero field is left out.
type Fault struct {
	Vendor    string `json:"vendor,omitempty"`
	Operation string `json:"operation,omitempty"`
	Event     string `json:"event,omitempty"`
	Recipient string `json:"recipient,omitempty"`
	Host      string `json:"host,omitempty"`

	Skip        int           `json:"skip,omitempty"`
	Times       int           `json:"times,omitempty"`
	Every       int           `json:"every,omitempty"`
	Probability float64       `json:"probability,omitempty"`
	From        time.Duration `json:"-"` // on the clock, from now
	Until       time.Duration `json:"-"`

	Status     int               `json:"status,omitempty"`
	Body       string            `json:"body,omitempty"`
	Headers    map[string]string `json:"headers,omitempty"`
	Delay      time.Duration     `json:"-"`
	Jitter     time.Duration     `json:"-"`
	Drop       string            `json:"drop,omitempty"`
	Hang       bool              `json:"hang,omitempty"`
	Truncate   bool              `json:"truncate,omitempty"`
	ProxyError int               `json:"proxy_error,omitempty"`
	RateLimit  int               `json:"-"` // requests within RatePer
	RatePer    time.Duration     `json:"-"`

	Callback string        `json:"callback,omitempty"`
	By       time.Duration `json:"-"`
	SFTP     string        `json:"sftp,omitempty"`
	Bytes    int           `json:"bytes,omitempty"`
	Rows     int           `json:"rows,omitempty"`
	SMTP     string        `json:"smtp,omitempty"`
	Reply    string        `json:"reply,omitempty"`

	Name     string `json:"name,omitempty"`
	Account  string `json:"account,omitempty"`
	Sender   string `json:"sender,omitempty"`
	Subject  string `json:"subject,omitempty"`
	Sequence int    `json:"sequence,omitempty"`

	Revoke          bool `json:"revoke,omitempty"`
	RejectRecipient bool `json:"reject_recipient,omitempty"`
	RateMails       int  `json:"-"` // in place of RateLimit: mails within RatePer, for each account
	RatePerAccount  bool `json:"-"` // RateLimit counts for each account, on SMTP too
}

func durationText(d time.Duration) string { return clock.Duration(d).String() }

func (f Fault) body() []byte {
	return wire.JSON(struct {
		Fault
		From      clock.Duration `json:"from,omitempty"`
		Until     clock.Duration `json:"until,omitempty"`
		Delay     clock.Duration `json:"delay,omitempty"`
		Jitter    clock.Duration `json:"jitter,omitempty"`
		By        clock.Duration `json:"by,omitempty"`
		RateLimit fault.Limit    `json:"rate_limit,omitzero"`
	}{
		f, clock.Duration(f.From), clock.Duration(f.Until),
		clock.Duration(f.Delay), clock.Duration(f.Jitter), clock.Duration(f.By),
		fault.Limit{
			Requests: f.RateLimit, Mails: f.RateMails, Per: clock.Duration(f.RatePer), PerAccount: f.RatePerAccount,
		},
	})
}
