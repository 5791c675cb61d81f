package control

import (
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Guard keeps web pages, and with a token everybody else, away from the control API.
type Guard struct {
	Token      string
	Hosts      []string // globs for names beside the local ones
	PublicHost string   // where a reverse proxy shows us, with its port
}

// allowsHost refuses a name that anybody could point at this machine (DNS rebinding).
func (g Guard) allowsHost(host string) bool {
	name := simkit.HostName(host)
	if _, err := netip.ParseAddr(name); err == nil || !strings.Contains(name, ".") {
		return true
	}
	return strings.HasSuffix(name, ".localhost") ||
		name == "host.docker.internal" || name == simkit.HostName(g.PublicHost) ||
		slices.ContainsFunc(g.Hosts, func(glob string) bool { return address.Compile(glob).Match(name) })
}

func (g Guard) checkOrigin(r *http.Request) *controlapi.Problem {
	if !g.allowsHost(r.Host) {
		return controlapi.Fail(http.StatusForbidden,
			"the control API does not answer under the name %q; allow it with --allow-host", simkit.HostName(r.Host))
	}
	site := r.Header.Get("Sec-Fetch-Site")
	foreign := site != "" && site != "same-origin" && site != "none"
	if r.Method == http.MethodGet && r.URL.Path == controlapi.Root+"/" && r.Header.Get("Sec-Fetch-Dest") == "document" {
		foreign = false // somebody followed a link to the dashboard
	}
	if origin := r.Header.Get("Origin"); origin != "" {
		u, err := url.Parse(origin)
		foreign = foreign || err != nil || u.Host == "" ||
			!strings.EqualFold(u.Host, r.Host) && !strings.EqualFold(u.Host, g.PublicHost)
	}
	if foreign {
		return controlapi.Fail(http.StatusForbidden, "the control API takes no requests from other sites' pages")
	}
	return nil
}

// admit reports whether the request has the token, and answers it if not.
// A browser asks its user for it as a Basic password.
func (g Guard) admit(w http.ResponseWriter, r *http.Request) bool {
	_, given, basic := r.BasicAuth()
	if !basic {
		given = strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
	}
	if g.Token == "" || subtle.ConstantTimeCompare([]byte(given), []byte(g.Token)) == 1 {
		return true
	}
	w.Header().Set("WWW-Authenticate", `Basic realm="mockmail: any user name, and the token as the password"`)
	controlapi.Fail(http.StatusUnauthorized,
		"send the server's token as Authorization: Bearer, or as a Basic password").Write(w)
	return false
}
