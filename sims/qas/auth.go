package qas

import (
	"net"
	"net/http"
	"net/url"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

func refererHost(r *http.Request) string {
	page, err := url.Parse(r.Referer())
	if err != nil {
		return ""
	}
	return simkit.HostName(page.Host)
}

func (s *simulator) credentialOf(x *simkit.Exchange) string {
	if x.Query().Has("key") {
		return keyCredential(x.Query().Get("key"))
	}
	if user, _, basic := x.Request.BasicAuth(); basic {
		return userCredential(user)
	}
	host := refererHost(x.Request)
	page, ip := refererCredential(host), net.ParseIP(host)
	// An address of this machine stands for localhost, unless some account lists that very address.
	if (ip.IsLoopback() || ip.IsUnspecified()) && configOf(s.Sandboxes.Find(name, page).Peek()).holder(page) == nil {
		return refererCredential("localhost")
	}
	return page
}

func accountOf(x *simkit.Exchange) string {
	if a := configOf(x.World).holder(x.Credential); a != nil {
		return a.Username
	}
	return ""
}

// authorize returns the request's account, or answers it and returns nil.
// A key, if there is one, decides alone.
func authorize(x *simkit.Exchange, settings *config) *account {
	if x.Query().Has("key") {
		a := settings.byKey(x.Query().Get("key"))
		if a == nil {
			unauthorized(x, "no account has the key %q", x.Query().Get("key"))
		}
		return a
	}
	if user, password, basic := x.Request.BasicAuth(); basic {
		if a := settings.byUser(user); !settings.Quirks.OlderEdition {
			unauthorized(x, "the key belongs in the parameter key; only an older edition took Basic authentication")
		} else if a == nil || a.Password != password {
			unauthorized(x, "the user %q or its password is wrong", user)
		} else {
			return a
		}
		return nil
	}
	host := refererHost(x.Request)
	switch a := settings.holder(x.Credential); {
	case host == "":
		unauthorized(x, "the parameter key is missing, and so is a Referer")
	case a == nil:
		unauthorized(x, "the parameter key is missing, and no account allows the Referer host %q", host)
	case withinQuota(x, a, settings.RefererQuota):
		return a
	}
	return nil
}

func withinQuota(x *simkit.Exchange, a *account, quota fault.Rate) (admitted bool) {
	ip, _, _ := net.SplitHostPort(x.Request.RemoteAddr)
	x.World.Read(func(tx *sandbox.Tx) {
		meter, now := stateOf(tx).quotas.of(asker{a.Username, ip}), tx.Clock.Now()
		admitted = meter.Admit(quota, now)
		if !admitted {
			x.SetHeader("Retry-After", meter.RetryAfter(now))
		}
	})
	if !admitted {
		x.Find(overQuota.Found("%s has made more than %d queries by Referer within %s", ip, quota.Requests, quota.Per))
		refuse(x, http.StatusTooManyRequests, "Too Many Requests")
	}
	return admitted
}
