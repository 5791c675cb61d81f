package qas

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/simkit"
)

// config is the scenario's section. Its top level is the first account.
type config struct {
	account
	Accounts     []account      `json:"accounts" doc:"More accounts."`
	JobTime      clock.Duration `json:"job_time" doc:"How long a batch stays in incoming. 2s if left out."`
	RefererQuota fault.Rate     `json:"referer_quota" doc:"Queries that one IP address can make by Referer. 100 per 1h if left out."`
	Quirks       quirks         `json:"quirks" doc:"Other readings of the vendor's document."`
}

type account struct {
	Username string   `json:"username" doc:"For SFTP."`
	Password string   `json:"password"`
	Key      string   `json:"key" doc:"The API key."`
	Referers []string `json:"referers" doc:"Host names of the pages that may query without the key."`
	Notify   string   `json:"notify" doc:"Where notifications go. customer@example.com if left out."`
}

type quirks struct {
	OlderEdition bool `json:"older_edition" doc:"timeout is optional, and Basic authentication with the SFTP login works."`
	AnyLineEnds  bool `json:"any_line_ends" doc:"LF or CR alone can end a record of a batch."`
}

type credentials struct {
	Key      string   `json:"key"`
	Username string   `json:"username"`
	Password string   `json:"password"`
	Referers []string `json:"referers"`
}

func newConfig(secret string) scenario.Section {
	referer := "localhost"
	if secret != "" { // browsers resolve every name under localhost to this machine
		referer = "s" + secret[:12] + ".localhost"
	}
	return &config{
		account: account{
			Username: simkit.Fresh(secret, "test", "user-", 12), Password: simkit.Fresh(secret, "test", "", 24),
			Key: simkit.Fresh(secret, "test-key", "qas-", 24), Referers: []string{referer},
		},
		JobTime:      clock.Duration(2 * time.Second),
		RefererQuota: fault.Rate{Requests: 100, Per: clock.Duration(time.Hour)},
	}
}

func configOf(s sandbox.Setting) *config { return sandbox.Section[*config](s, name) }

func keyCredential(key string) string      { return "key " + key }
func userCredential(user string) string    { return "user " + user }
func refererCredential(host string) string { return "referer " + strings.ToLower(host) }

func (a *account) user() string   { return a.Username }
func (a *account) apiKey() string { return a.Key }
func (a *account) inbox() string  { return cmp.Or(a.Notify, "customer@example.com") }

func (a *account) keys() []string {
	keys := []string{userCredential(a.Username), keyCredential(a.Key)}
	for _, host := range a.Referers {
		keys = append(keys, refererCredential(host))
	}
	return keys
}

func (c *config) all() []account { return append([]account{c.account}, c.Accounts...) }

func (c *config) byUser(user string) *account {
	return simkit.Account(&c.account, c.Accounts, (*account).user, user)
}

func (c *config) byKey(key string) *account {
	return simkit.Account(&c.account, c.Accounts, (*account).apiKey, key)
}

func (c *config) holder(credential string) *account {
	for _, a := range c.all() {
		if slices.Contains(a.keys(), credential) {
			return &a
		}
	}
	return nil
}

func (c *config) AccountNames() []string {
	return simkit.Names(&c.account, c.Accounts, (*account).user)
}

func (c *config) Keys() (keys []string) {
	for _, a := range c.all() {
		keys = append(keys, a.keys()...)
	}
	return keys
}

func (c *config) Credentials() any { return credentials{c.Key, c.Username, c.Password, c.Referers} }

func (c *config) Check() error {
	if err := c.account.Check(); err != nil {
		return err
	}
	taken := scenario.Taken{}
	for i, a := range c.all() {
		if err := taken.Claim(fmt.Sprintf("accounts.%d", i-1), a.keys()...); err != nil {
			return err
		}
	}
	return nil
}

func (a *account) Check() error {
	for i, host := range a.Referers {
		if host == "" || strings.ContainsAny(host, "/* ") || strings.Count(host, ":") == 1 {
			return schema.Blame(fmt.Sprintf("referers.%d", i),
				"write a referer as a bare host name, such as shop.example.com")
		}
	}
	if !address.Valid(a.inbox()) {
		return schema.Blame("notify", "%q is not an e-mail address", a.Notify)
	}
	return simkit.Required(map[string]string{"username": a.Username, "password": a.Password, "key": a.Key})
}
