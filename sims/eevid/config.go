package eevid

import (
	"fmt"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/simkit"
)

const hour = clock.Duration(time.Hour)

// config is the scenario's section. Its top level is the first licence.
type config struct {
	licence
	Accounts []licence `json:"accounts" doc:"More licences."`
	Quirks   quirks    `json:"quirks" doc:"Other readings of the vendor's document."`
}

type licence struct {
	Users       []user `json:"users" doc:"The licence's users. At the top level they replace the built-in three."`
	HourlyLimit int    `json:"hourly_limit" min:"0" doc:"Queries per user and hour. No limit if left out."`
}

type user struct {
	Email      string `json:"email" required:"true" doc:"Also the SMTP user name."`
	PrivateKey string `json:"private_key" required:"true" doc:"For queries."`
	Password   string `json:"password" doc:"For SMTP. Without one, the user cannot authenticate."`
	Admin      bool   `json:"admin" doc:"This key finds every record of the licence in a search."`
}

type quirks struct {
	ErrorStatuses bool `json:"error_statuses" doc:"Errors have 4xx statuses instead of 200."`
	SearchAsArray bool `json:"search_as_array" doc:"A search answers with an array of all matches instead of the newest."`
	GiveUpAfter1h bool `json:"give_up_after_1h" doc:"Pending mail is cancelled after 1 h instead of 2 h."`
}

type credentials struct {
	PrivateKey string `json:"private_key"`
	Email      string `json:"email"`
	Password   string `json:"password"`
	Users      []user `json:"users" doc:"All users of the licence."`
}

func newConfig(secret string) scenario.Section {
	domain := "example.com"
	if secret != "" { // an envelope sender alone has to find the sandbox
		domain = "s" + secret[:12] + ".example.com"
	}
	prefix, password := simkit.Fresh(secret, "0123456789", "", 16), simkit.Fresh(secret, "test", "", 24)
	return &config{licence: licence{Users: []user{
		{"sender@" + domain, prefix + "_ABCDEFGH", password, false},
		{"other@" + domain, prefix + "_OTHERKEY", password, false},
		{"admin@" + domain, prefix + "_ADMINKEY", password, true},
	}}}
}

func configOf(s sandbox.Setting) *config { return sandbox.Section[*config](s, name) }

func keyCredential(key string) string    { return "key " + key }
func userCredential(email string) string { return "user " + strings.ToLower(email) }

// member is a user and the licence that they belong to.
type member struct {
	*user
	licence *licence
}

func (c *config) members() (all []member) {
	add := func(l *licence) {
		for i := range l.Users {
			all = append(all, member{&l.Users[i], l})
		}
	}
	add(&c.licence)
	for i := range c.Accounts {
		add(&c.Accounts[i])
	}
	return all
}

func (c *config) find(is func(member) bool) (member, bool) {
	for _, m := range c.members() {
		if is(m) {
			return m, true
		}
	}
	return member{}, false
}

func (c *config) byKey(key string) (member, bool) {
	return c.find(func(m member) bool { return m.PrivateKey == key })
}

func (c *config) byEmail(email string) (member, bool) {
	return c.find(func(m member) bool { return strings.EqualFold(m.Email, email) })
}

func (c *config) AccountNames() (emails []string) {
	for _, m := range c.members() {
		emails = append(emails, m.Email)
	}
	return emails
}

func (c *config) Keys() (keys []string) {
	for _, m := range c.members() {
		keys = append(keys, keyCredential(m.PrivateKey), userCredential(m.Email))
	}
	return keys
}

func (c *config) Credentials() any {
	return credentials{c.Users[0].PrivateKey, c.Users[0].Email, c.Users[0].Password, c.Users}
}

func (c *config) Check() error {
	taken := scenario.Taken{}
	for i, l := range append([]licence{c.licence}, c.Accounts...) {
		path := "users"
		if i > 0 {
			path = fmt.Sprintf("accounts.%d.users", i-1)
		}
		if len(l.Users) == 0 {
			return schema.Blame(path, "a licence needs a user")
		}
		for j, u := range l.Users {
			at := fmt.Sprintf("%s.%d", path, j)
			if err := taken.Claim(at, userCredential(u.Email), keyCredential(u.PrivateKey)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (u *user) Check() error {
	if !address.Valid(u.Email) {
		return schema.Blame("email", "%q is not an e-mail address", u.Email)
	}
	return nil
}

func (q quirks) tryFor() time.Duration {
	if q.GiveUpAfter1h {
		return time.Hour
	}
	return 2 * time.Hour
}
