package control

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/mail/address"
)

// Origins are globs for the other sites whose pages may call the control API.
type Origins []string

// Check refuses an entry that no browser would send as its origin.
func (o Origins) Check() error {
	for _, entry := range o {
		scheme, host, _ := strings.Cut(asOrigin(entry), "://")
		if entry != "*" && entry != "null" && (scheme == "" || host == "" || strings.ContainsAny(host, "/#@ ")) {
			return fmt.Errorf("%q is not an origin such as http://localhost:3000 or https://*.example.com", entry)
		}
	}
	return nil
}

// asOrigin leaves out what browsers do: a slash at the end, and the scheme's own port.
func asOrigin(entry string) string {
	entry = strings.TrimSuffix(strings.ToLower(entry), "/")
	if strings.HasPrefix(entry, "https://") {
		return strings.TrimSuffix(entry, ":443")
	}
	return strings.TrimSuffix(entry, ":80")
}

func (o Origins) allow(origin string) bool {
	return origin != "" &&
		slices.ContainsFunc(o, func(entry string) bool { return address.Compile(asOrigin(entry)).Match(origin) })
}

// share lets an allowed page read the reply, and reports whether the request was a preflight, which needs no other
// answer. Credentials are not allowed, so a page must know the token, and cannot use one that the browser has kept.
func (o Origins) share(w http.ResponseWriter, r *http.Request) (preflight bool) {
	origin, header := r.Header.Get("Origin"), w.Header()
	if !o.allow(origin) {
		return false
	}
	header.Set("Vary", "Origin")
	header.Set("Access-Control-Allow-Origin", origin)
	header.Set("Access-Control-Expose-Headers", "*")
	if r.Method != http.MethodOptions || r.Header.Get("Access-Control-Request-Method") == "" {
		return false
	}
	header.Set("Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, DELETE")
	header.Set("Access-Control-Allow-Headers", "Authorization, *") // the wildcard leaves that one out
	header.Set("Access-Control-Allow-Private-Network", "true")
	header.Set("Access-Control-Max-Age", "600")
	w.WriteHeader(http.StatusNoContent)
	return true
}
