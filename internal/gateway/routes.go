package gateway

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/gorilla/mux"

	"github.com/mockmail/mockmail/internal/api"
	"github.com/mockmail/mockmail/internal/journal"
	"github.com/mockmail/mockmail/internal/sim"
	"github.com/mockmail/mockmail/internal/suggest"
)

// vendor is a simulator and its routes. Each is compiled when a path first comes near it.
type vendor struct {
	*sim.Simulator
	matchers []matcher // one per route
}

// matcher spares the two simplest templates a regular expression: one with no
// variable, and one whose only variable is the rest of the path.
type matcher struct {
	prefix string // the template up to its first variable
	open   bool
	router func() *mux.Router
}

func newVendor(s *sim.Simulator) *vendor {
	v := &vendor{Simulator: s}
	for _, route := range s.Routes {
		prefix, variables, _ := strings.Cut(route.Path, "{")
		m := matcher{prefix: prefix, open: strings.HasSuffix(variables, ":.*}") && !strings.Contains(variables, "{")}
		if variables != "" && !m.open {
			m.router = sync.OnceValue(func() *mux.Router {
				// The router only matches, so it never redirects; and %2F stays inside its segment.
				router := mux.NewRouter().SkipClean(true).UseEncodedPath()
				router.Path(route.Path)
				return router
			})
		}
		v.matchers = append(v.matchers, m)
	}
	return v
}

func (m *matcher) match(r *http.Request, path string) (vars sim.Vars, ok bool) {
	if vars.Rest, ok = strings.CutPrefix(path, m.prefix); !ok || m.router == nil {
		return vars, ok && (m.open || vars.Rest == "")
	}
	var found mux.RouteMatch
	ok = m.router().Match(r, &found)
	return sim.Vars{Named: found.Vars}, ok
}

func (v *vendor) match(x *sim.Exchange, path string) *sim.Route {
	for i := range v.Routes {
		if v.Routes[i].Method != x.Request.Method {
			continue
		}
		if vars, ok := v.matchers[i].match(x.Request, path); ok {
			x.Vars = vars
			return &v.Routes[i]
		}
	}
	return nil
}

// methods lists those that the request's path would take.
func (v *vendor) methods(r *http.Request) (methods []string) {
	for i, route := range v.Routes {
		if _, ok := v.matchers[i].match(r, r.URL.EscapedPath()); ok && !slices.Contains(methods, route.Method) {
			methods = append(methods, route.Method)
		}
	}
	return methods
}

// refuse answers in the vendor's envelope, or without a vendor, in our own.
func (v *vendor) refuse(x *sim.Exchange, status int, cause string) {
	if v != nil {
		v.Refuse(x, status, cause)
		return
	}
	x.Send(status, api.ProblemType, api.Fail(status, "%s", cause).JSON())
}

func (g *Gateway) unrouted(x *sim.Exchange, v *vendor) {
	r := x.Request
	why := fmt.Sprintf("there is no route %s %s; the nearest is %s", r.Method, r.URL.EscapedPath(), g.nearest(r))
	x.Find(journal.UnknownRoute.Found("%s", why))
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
