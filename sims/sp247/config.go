package sp247

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/fault"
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
	Username   string          `json:"username" doc:"For Basic authentication."`
	Password   string          `json:"password"`
	PlatformID string          `json:"platform_id"`
	PartnerID  string          `json:"partner_id"`
	Gates      map[string]gate `json:"gates" doc:"Where reports go, by gate id."`
}

type gate struct {
	URL      string            `json:"url" doc:"Without one, the gate's reports are only recorded."`
	Username string            `json:"username" doc:"Basic credentials for the receiver."`
	Password string            `json:"password"`
	Headers  map[string]string `json:"headers" doc:"Sent with each report."`
}

type quirks struct {
	UnknownRefIs3000 bool `json:"unknown_ref_is_3000" doc:"An unknown or purged refId is 3000 instead of 3003."`
	KeepAfterExpiry  bool `json:"keep_after_expiry" doc:"A status lasts 40 days after expiry instead of 30 days after submission."`
}

type credentials struct {
	Username   string   `json:"username"`
	Password   string   `json:"password"`
	PlatformID string   `json:"platform_id"`
	PartnerID  string   `json:"partner_id"`
	GateIDs    []string `json:"gate_ids"`
}

// Only the login is fresh in a new sandbox, so a scenario can name the gate in any of them.
func newConfig(secret string) scenario.Section {
	return &config{account: account{
		Username: simkit.Fresh(secret, "test", "user-", 12), Password: simkit.Fresh(secret, "test", "", 24),
		PlatformID: "EMAILC", PartnerID: "11111111111", Gates: map[string]gate{"htvbcrfX": {}},
	}}
}

func configOf(s sandbox.Setting) *config { return sandbox.Section[*config](s, name) }

func (a *account) user() string { return a.Username }

func (a *account) gateIDs() []string { return slices.Sorted(maps.Keys(a.Gates)) }

func (c *config) find(user string) *account {
	return simkit.Account(&c.account, c.Accounts, (*account).user, user)
}

func (c *config) AccountNames() []string {
	return simkit.Names(&c.account, c.Accounts, (*account).user)
}
func (c *config) Keys() []string { return c.AccountNames() }

func (c *config) Credentials() any {
	return credentials{c.Username, c.Password, c.PlatformID, c.PartnerID, c.gateIDs()}
}

func (c *config) Check() error {
	if err := c.account.Check(); err != nil {
		return err
	}
	return simkit.CheckNames("username", c.AccountNames())
}

func (a *account) Check() error {
	if strings.Contains(a.Username, ":") {
		return schema.Blame("username", "Basic authentication cannot carry a user name with a colon")
	}
	return simkit.Required(map[string]string{
		"password": a.Password, "platform_id": a.PlatformID, "partner_id": a.PartnerID,
	})
}

func (g *gate) Check() error {
	if err := callback.CheckURL(g.URL); g.URL != "" && err != nil {
		return schema.Blame("url", "%v", err)
	}
	return fault.CheckHeaders(g.Headers)
}

// owns says why a platform and partner are not this account's.
func (a *account) owns(platformID, partnerID string) error {
	if platformID != a.PlatformID || partnerID != a.PartnerID {
		return fmt.Errorf("%q has the platform %q and the partner %q, not %q and %q",
			a.Username, a.PlatformID, a.PartnerID, platformID, partnerID)
	}
	return nil
}
