package everest

import (
	"regexp"

	"github.com/mockmail/mockmail/internal/base/schema"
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
	IntegrationKey string `json:"integration_key" doc:"The 32 characters in the path."`
	Token          string `json:"token,omitempty" doc:"A bearer token that requests must then carry."`
}

type quirks struct {
	ReportDiscards bool `json:"report_discards" doc:"A request with a discard gets 400 and the reasons instead of an empty 200."`
}

func newConfig(secret string) scenario.Section {
	return &config{account: account{IntegrationKey: simkit.Fresh(secret, "0123456789abcdef0123456789abcdef", "", 32)}}
}

func configOf(s sandbox.Setting) *config { return sandbox.Section[*config](s, name) }

func (a *account) key() string { return a.IntegrationKey }

func (c *config) find(key string) *account {
	return simkit.Account(&c.account, c.Accounts, (*account).key, key)
}

func (c *config) AccountNames() []string { return simkit.Names(&c.account, c.Accounts, (*account).key) }
func (c *config) Keys() []string         { return c.AccountNames() }
func (c *config) Credentials() any       { return c.account }

func (c *config) Check() error {
	if err := c.account.Check(); err != nil {
		return err
	}
	return simkit.CheckNames("integration_key", c.AccountNames())
}

var keyForm = regexp.MustCompile(`^[A-Za-z0-9_-]{32}$`)

func (a *account) Check() error {
	if !keyForm.MatchString(a.IntegrationKey) {
		return schema.Blame("integration_key", "an integration_key is 32 letters and digits, and %q is not",
			a.IntegrationKey)
	}
	return nil
}
