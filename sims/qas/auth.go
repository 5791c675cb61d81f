package qas

import (
	"net"
	"net/http"
	"net/url"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

func refererHost(r *http.Request) string {
	page, err := url.Parse(r.Referer())
	if err != nil {
		return ""
	}
	return page.Hostname()
}

func credentialOf(x *simkit.Exchange) string {
	if x.Query().Has("key") {
		return keyCredential(x.Query().Get("key"))
	}
	if user, _, basic := x.Request.BasicAuth(); basic {
		return userCredential(user)
	}
	return refererCredential(refererHost(x.Request))
}

func accountOf(x *simkit.Exchange) string {
	for _, a := range configOf(x.World).all() {
		if slices.Contains(a.keys(), x.Credential) {
			return a.Username
		}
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
	switch a := settings.byReferer(host); {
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
