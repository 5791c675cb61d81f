package control

import (
	"cmp"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// This file keeps our addresses inside the path prefix of a reverse proxy.

// baseURL is where a request's sender sees the server.
func (s *server) baseURL(r *http.Request) string {
	if public := s.Guard.Public; public.Host != "" && strings.EqualFold(simkit.OuterHost(r), public.Host) {
		return strings.TrimRight(public.String(), "/")
	}
	return simkit.BaseURL(r)
}

// prefix is the path of baseURL. It is empty also behind a proxy that does not tell.
func (s *server) prefix(r *http.Request) string {
	base, err := url.Parse(s.baseURL(r))
	if err != nil {
		return ""
	}
	return base.EscapedPath()
}

// toDashboard answers "/" and "/_mockmail". A relative address stays inside any prefix, except
// from "/prefix" with no slash at its end. http.Redirect would make it absolute.
func (s *server) toDashboard(w http.ResponseWriter, r *http.Request) {
	location := controlapi.Root[1:] + "/"
	if prefix := s.prefix(r); prefix != "" {
		location = prefix + "/" + location
	}
	w.Header().Set("Location", location)
	w.WriteHeader(http.StatusFound)
}

// locationOf is the address of an item that a request has added to a list. It is
// relative only where there may be a prefix, since clients append it to a base URL.
func (s *server) locationOf(r *http.Request, id string) string {
	proxied := slices.ContainsFunc(
		[]string{"Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Prefix", "X-Forwarded-Proto"},
		func(header string) bool { return r.Header.Get(header) != "" })
	if proxied || strings.Trim(s.Guard.Public.Path, "/") != "" {
		return path.Base(r.URL.Path) + "/" + id
	}
	return r.URL.Path + "/" + id
}

// servers is that field of an OpenAPI document.
func (s *server) servers(r *http.Request) []map[string]string {
	return []map[string]string{{"url": cmp.Or(s.prefix(r), "/")}}
}
