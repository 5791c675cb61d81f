package mockmailtest

import (
	"net/http"
	"net/url"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
)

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

// Rule is how a fault or a mailbox stands.
type Rule struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Hits int    `json:"hits"`
	Seen int    `json:"seen"` // how many it could have hit
}

// AddFault stages a failure until the next Reset.
func (b *Sandbox) AddFault(f Fault) {
	b.t.Helper()
	b.call(http.MethodPost, "/faults", f.body(), nil)
}

// Faults lists the scenario's and those added, newest first.
func (b *Sandbox) Faults() []Rule {
	b.t.Helper()
	return list[Rule](b, "/faults", url.Values{})
}

// RemoveFault ends the fault with an id from Faults.
func (b *Sandbox) RemoveFault(id string) {
	b.t.Helper()
	b.remove("/faults/" + url.PathEscape(id))
}

// ClearFaults ends them all. A Reset brings back the scenario's.
func (b *Sandbox) ClearFaults() {
	b.t.Helper()
	b.remove("/faults")
}
