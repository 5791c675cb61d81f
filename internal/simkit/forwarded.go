package simkit

import (
	"cmp"
	"net/http"
	"net/url"
	"path"
	"strings"
)

// BaseURL is where a request's sender sees the server: at its Origin, or behind
// a reverse proxy that names the prefix it has stripped, at that proxy's address.
func BaseURL(r *http.Request) string {
	prefix := forwarded(r, "X-Forwarded-Prefix")
	if prefix == "" {
		return Origin(r)
	}
	base, err := url.Parse("//" + OuterHost(r))
	if err != nil {
		return Origin(r)
	}
	base.Scheme, base.Path = "http", strings.TrimSuffix(path.Clean("/"+prefix), "/")
	if scheme := forwarded(r, "X-Forwarded-Proto"); scheme == "https" || scheme == "" && r.TLS != nil {
		base.Scheme = "https"
	}
	return base.String()
}

// CopyBaseURL gives a request the host and the headers from which another has its BaseURL.
func CopyBaseURL(to, from *http.Request) {
	to.Host = from.Host
	for _, header := range []string{"X-Forwarded-Host", "X-Forwarded-Prefix", "X-Forwarded-Proto"} {
		to.Header[header] = from.Header[header]
	}
}

// OuterHost is the host and port that the sender has asked for, which a reverse proxy may have replaced.
func OuterHost(r *http.Request) string { return cmp.Or(forwarded(r, "X-Forwarded-Host"), r.Host) }

// forwarded is what the first of a chain of proxies has put into a header.
func forwarded(r *http.Request, header string) string {
	first, _, _ := strings.Cut(r.Header.Get(header), ",")
	return strings.TrimSpace(first)
}
