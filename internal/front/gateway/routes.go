package gateway

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/gorilla/mux"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// vendor is a simulator and its compiled routes.
type vendor struct {
	*simkit.Simulator
	paths []*mux.Route // one for each of Routes
}

func newVendor(s *simkit.Simulator) *vendor {
	v := &vendor{Simulator: s}
	router := mux.NewRouter().UseEncodedPath() // so that %2F stays inside its segment
	for _, route := range s.Routes {
		v.paths = append(v.paths, router.Path(route.Path))
	}
	return v
}

// match returns the route that takes a request, or nil, and the variables of its path.
func (v *vendor) match(r *http.Request) (*simkit.Route, map[string]string) {
	var found mux.RouteMatch
	for i, path := range v.paths {
		if v.Routes[i].Method == r.Method && path.Match(r, &found) {
			return &v.Routes[i], found.Vars
		}
	}
	return nil, nil
}

// methods lists those that the request's path would take.
func (v *vendor) methods(r *http.Request) (methods []string) {
	for i, route := range v.Routes {
		if v.paths[i].Match(r, new(mux.RouteMatch)) && !slices.Contains(methods, route.Method) {
			methods = append(methods, route.Method)
		}
	}
	return methods
}

// refuse answers in the vendor's envelope, or without a vendor, in our own.
func (v *vendor) refuse(x *simkit.Exchange, status int, cause string) {
	if v != nil {
		v.Refuse(x, status, cause)
		return
	}
	x.Send(status, controlapi.ProblemType, controlapi.Fail(status, "%s", cause).JSON())
}

func (g *Gateway) unrouted(x *simkit.Exchange, v *vendor) {
	r := x.Request
	if r.Method == "PRI" && r.ProtoMajor == 2 { // how net/http reads the first bytes of HTTP/2
		const why = "the client began with HTTP/2 (prior knowledge), and mockmail speaks HTTP/1.1 only"
		x.Find(journal.UnknownRoute.WithRemedy("Have the client use HTTP/1.1, or let it negotiate the version.").
			Found(why))
		v.refuse(x, http.StatusHTTPVersionNotSupported, why)
		return
	}
	why := fmt.Sprintf("there is no route %s %s; the nearest is %s", r.Method, r.URL.EscapedPath(), g.nearest(r))
	if r.Method != http.MethodGet || r.URL.Path != "/favicon.ico" { // a browser asks for that by itself
		x.Find(journal.UnknownRoute.Found("%s", why))
	}
	if v == nil {
		v.refuse(x, http.StatusNotFound, why)
		return
	}
	v.Unrouted(x, v.methods(r))
}

var variablePattern = regexp.MustCompile(`:[^}]*`)

// nearest looks among all vendors, since a missing prefix sends a request to the wrong one.
func (g *Gateway) nearest(r *http.Request) (nearest string) {
	path, best := r.URL.EscapedPath(), -1
	sent := strings.Split(path, "/")
	for _, v := range g.vendors {
		for _, route := range v.Routes {
			template := variablePattern.ReplaceAllString(route.Path, "")
			filled := strings.Split(template, "/")
			for i := range min(len(filled), len(sent)) {
				if strings.HasPrefix(filled[i], "{") {
					filled[i] = sent[i]
				}
			}
			distance := 2 * suggest.Distance(path, strings.Join(filled, "/"))
			if len(sent) > 2 && (strings.HasSuffix(template, path) || strings.HasSuffix(path, template)) {
				distance = min(distance, 2)
			}
			if route.Method != r.Method {
				distance++
			}
			if best < 0 || distance < best {
				best, nearest = distance, fmt.Sprintf("%s %s (%s)", route.Method, template, v.Name)
			}
		}
	}
	return nearest
}
