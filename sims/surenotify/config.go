package surenotify

import (
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit"
)

// config is the scenario's section. Its top level is the first account.
type config struct {
	account
	Accounts []account `json:"accounts" doc:"More accounts."`
	Quirks   quirks    `json:"quirks" doc:"Other readings of the vendor's document."`
}

type account struct {
	APIKey   string                `json:"api_key" doc:"What x-api-key must be."`
	Webhooks presetWebhooks        `json:"webhooks" doc:"Webhooks that are registered from the start."`
	Domains  map[string]domainPlan `json:"domains" doc:"When DNS verifies, by sender domain. Any other verifies at its first PUT."`
}

type presetWebhooks struct {
	Delivery  string `json:"delivery"`
	Open      string `json:"open"`
	Click     string `json:"click"`
	Bounce    string `json:"bounce"`
	Complaint string `json:"complaint"`
}

type domainPlan struct {
	Verified bool           `json:"verified" doc:"It is registered and verified from the start."`
	After    clock.Duration `json:"after" doc:"A PUT verifies it once this long has passed since its POST."`
	Never    bool           `json:"never" doc:"No PUT verifies it."`
}

type quirks struct {
	LoneWebhookAsObject bool `json:"lone_webhook_as_object" doc:"A list of one webhook is that object, without the array."`
	SignNumericType     bool `json:"sign_numeric_type" doc:"The signature covers the event's number instead of its name."`
	BooleanValid        bool `json:"boolean_valid" doc:"A DNS record's valid is a boolean instead of a string."`
	VerifiedSendersOnly bool `json:"verified_senders_only" doc:"Mail from an unverified domain fails."`
	LongMessageIDs      bool `json:"long_message_ids" doc:"A message id has -0- after its time, as in the webhook examples."`
}

type credentials struct {
	APIKey string `json:"api_key"`
}

func newConfig(secret string) scenario.Section {
	return &config{account: account{APIKey: simkit.Fresh(secret, "test-key", "sn-", 24)}}
}

func configOf(s sandbox.Setting) *config { return sandbox.Section[*config](s, name) }

func (a *account) key() string { return a.APIKey }

func (c *config) find(key string) *account {
	return simkit.Account(&c.account, c.Accounts, (*account).key, key)
}

func (c *config) AccountNames() []string { return simkit.Names(&c.account, c.Accounts, (*account).key) }
func (c *config) Keys() []string         { return c.AccountNames() }
func (c *config) Credentials() any       { return credentials{c.APIKey} }
func (c *config) Check() error           { return simkit.CheckNames("api_key", c.AccountNames()) }

// urls is in the order of webhookEvents.
func (p *presetWebhooks) urls() [5]string {
	return [...]string{p.Delivery, p.Open, p.Click, p.Bounce, p.Complaint}
}

func (p *presetWebhooks) Check() error {
	for i, url := range p.urls() {
		if err := callback.CheckURL(url); url != "" && err != nil {
			return schema.Blame(webhookEvents()[i], "%v", err)
		}
	}
	return nil
}

func (d *domainPlan) Check() error {
	if d.Verified && d.Never || (d.Verified || d.Never) && d.After != 0 {
		return schema.Blame("", "give a domain one of verified, after and never")
	}
	return nil
}

// customer is an account within a world whose lock is held.
type customer struct {
	tx  *sandbox.Tx
	key string
}

// changes is what an account has done through the API, over what the scenario
// gave it. A nil entry stands for one that it deleted.
type changes struct {
	webhooks map[int]*webhook
	domains  map[string]*domain
}

func (c customer) changes() *changes {
	all := allChanges(c.tx)
	if all[c.key] == nil {
		all[c.key] = &changes{map[int]*webhook{}, map[string]*domain{}}
	}
	return all[c.key]
}

// allChanges is the vendor's state, by API key.
func allChanges(tx *sandbox.Tx) map[string]*changes {
	all := sandbox.State[map[string]*changes](tx, name)
	if *all == nil {
		*all = map[string]*changes{}
	}
	return *all
}

// account is empty for a key that a new scenario has taken away while its mail was under way.
func (c customer) account() *account {
	if a := configOf(c.tx).find(c.key); a != nil {
		return a
	}
	return &account{}
}

func (c customer) quirks() quirks { return configOf(c.tx).Quirks }
