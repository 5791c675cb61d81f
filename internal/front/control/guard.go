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
	Token   string
	Hosts   []string // globs for names beside the local ones
	Origins Origins
	Public  url.URL // where a reverse proxy shows us, if that is known
}

// IsHealth reports a request for the server's health, which is answered under any host name.
func IsHealth(r *http.Request) bool { return r.URL.Path == healthPath }

// allowsHost refuses a name that anybody could point at this machine (DNS rebinding).
func (g Guard) allowsHost(host string) bool {
	name := simkit.HostName(host)
	if _, err := netip.ParseAddr(name); err == nil || !strings.Contains(name, ".") {
		return true
	}
	local := []string{"*.localhost", "*.svc", "*.svc.cluster.local", "host.docker.internal", "host.containers.internal"}
	matches := func(glob string) bool { return address.Compile(glob).Match(name) }
	return name == simkit.HostName(g.Public.Host) || slices.ContainsFunc(slices.Concat(local, g.Hosts), matches)
}

// screen reports whether a request may go on, by its host name and the page that it comes from, and answers it if not.
func (g Guard) screen(w http.ResponseWriter, r *http.Request) bool {
	switch {
	case g.Origins.share(w, r):
	case !g.allowsHost(r.Host) && !IsHealth(r):
		controlapi.Fail(http.StatusForbidden, "the control API does not answer under the name %q; "+
			"allow it with --allow-host", simkit.HostName(r.Host)).Write(w)
	case g.foreign(r) && !g.Origins.allow(r.Header.Get("Origin")):
		controlapi.Fail(http.StatusForbidden,
			"the control API takes no requests from other sites' pages; allow one with --allow-origin").Write(w)
	default:
		return true
	}
	return false
}

// foreign reports a request from another site's page.
func (g Guard) foreign(r *http.Request) bool {
	site := r.Header.Get("Sec-Fetch-Site")
	if r.Header.Get("Origin") != "" && !g.ownOrigin(r) {
		return true
	}
	if r.Method == http.MethodGet && r.URL.Path == controlapi.Root+"/" && r.Header.Get("Sec-Fetch-Dest") == "document" {
		return false // somebody followed a link to the dashboard
	}
	return site != "" && site != "same-origin" && site != "none"
}

func (g Guard) ownOrigin(r *http.Request) bool {
	origin, err := url.Parse(r.Header.Get("Origin"))
	if err != nil || origin.Host == "" {
		return false
	}
	is := func(host string) bool { return strings.EqualFold(origin.Host, host) }
	// A reverse proxy may have replaced the host. Then it or the browser vouches for the page, whose name must pass.
	vouched := is(simkit.OuterHost(r)) || r.Header.Get("Sec-Fetch-Site") == "same-origin"
	return is(r.Host) || is(g.Public.Host) || vouched && g.allowsHost(origin.Host)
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
