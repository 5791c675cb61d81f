// Package control is the front for everything under /_mockmail/: the API with
// which tests see and steer the sandboxes, and the dashboard's files.
package control

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/gorilla/mux"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/dashboard"
	"github.com/mockmail/mockmail/internal/front/metrics"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Config is the server, as far as the control API shows it.
type Config struct {
	*simkit.Env
	Simulators []*simkit.Simulator
	Guard      Guard
	CA         func() []byte
	Metrics    *metrics.Metrics
	Local      string // a host at which this process reaches its own ports

	AllSandboxes bool // a new sandbox inherits unless its request says otherwise
}

type server struct {
	Config
	routes  []controlapi.Route
	router  *mux.Router
	waiters chan struct{}
	touring sync.Mutex // a tour freezes the clock, and has to find it as its user had it
}

// New returns the handler for the paths under controlapi.Root.
func New(config Config) http.Handler {
	s := &server{Config: config, waiters: make(chan struct{}, config.Limits.Waiters)}
	contents := s.contentRoutes()
	s.routes = slices.Concat(s.serverRoutes(), s.sandboxRoutes(),
		clockRoutes(), s.webhookRoutes(), s.snapshotRoutes(), contents,
		judgeOf(contents).routes(), digestRoutes(), s.activityRoutes())
	s.router = mux.NewRouter().SkipClean(true).UseEncodedPath()
	for _, route := range s.routes {
		methods := []string{route.Method}
		if route.Method == http.MethodGet {
			methods = append(methods, http.MethodHead)
		}
		s.router.Path(route.Path).Methods(methods...).Handler(s.handler(route))
	}
	s.router.NotFoundHandler = http.HandlerFunc(s.unrouted)
	s.router.MethodNotAllowedHandler = http.HandlerFunc(s.unrouted)
	return s
}

// contentRoutes are about what a sandbox holds. Declaring them takes only the simulators.
func (s *server) contentRoutes() []controlapi.Route {
	routes := slices.Concat(
		s.messageRoutes(), s.requestRoutes(), s.callbackRoutes(), s.findingRoutes(), s.faultRoutes(), s.mailboxRoutes(),
	)
	for _, simulator := range s.Simulators {
		routes = append(routes, simulator.Control...)
	}
	return routes
}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// Replies hold what clients and mail have written, so none may act as a page.
	w.Header().Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'; sandbox")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	if err := s.Sandboxes.Default.Peek().Shield(func() error {
		s.route(w, r)
		return nil
	}); err != nil {
		controlapi.Fail(http.StatusInternalServerError, "%v; the findings of the default sandbox have the cause", err).
			Write(w)
	}
}

func (s *server) route(w http.ResponseWriter, r *http.Request) {
	switch {
	case r.URL.Path == "/", r.URL.Path == controlapi.Root:
		s.toDashboard(w, r)
	case !s.Guard.screen(w, r):
	case !dashboard.Has(r):
		s.router.ServeHTTP(w, r)
	case s.Guard.admit(w, r):
		dashboard.Serve(w, r)
	}
}

func (s *server) handler(route controlapi.Route) http.HandlerFunc {
	params := make([]string, len(route.Params))
	for i, p := range route.Params {
		params[i] = p.Name
	}
	return func(w http.ResponseWriter, r *http.Request) {
		if !route.Public && !s.Guard.admit(w, r) {
			return
		}
		c := &controlapi.Call{Writer: w, Request: r, Query: r.URL.Query(), Waiters: s.waiters, Turn: s.Memory.Turn()}
		defer c.Turn.End()
		err := s.prepare(c, params)
		if c.World != nil {
			defer c.World.Occupy()()
		}
		if err == nil {
			err = route.Handle(c)
		}
		if err != nil {
			controlapi.AsProblem(err).Write(w)
		}
	}
}

// prepare refuses an unknown parameter, since a mistyped filter would match everything.
func (s *server) prepare(c *controlapi.Call, params []string) error {
	for _, name := range slices.Sorted(maps.Keys(c.Query)) {
		if !slices.Contains(params, name) {
			return controlapi.Fail(http.StatusBadRequest, "%s", suggest.Unknown("parameter", name, params))
		}
	}
	if id := c.Var("sandbox"); id != "" {
		c.Sandbox = s.Sandboxes.Get(id)
		if c.Sandbox == nil {
			return controlapi.Fail(http.StatusNotFound,
				"there is no sandbox %q; it may have been deleted, or have expired", id)
		}
		c.World = c.Sandbox.World()
	}
	return nil
}

func (s *server) unrouted(w http.ResponseWriter, r *http.Request) {
	if !s.Guard.admit(w, r) {
		return
	}
	var allowed []string
	probe := *r
	for _, probe.Method = range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete} {
		if match := new(mux.RouteMatch); s.router.Match(&probe, match) && match.MatchErr == nil {
			allowed = append(allowed, probe.Method)
		}
	}
	if allowed == nil {
		controlapi.Fail(http.StatusNotFound, "there is no route %s; %s/openapi.json lists them",
			r.URL.Path, controlapi.Root).Write(w)
		return
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	controlapi.Fail(http.StatusMethodNotAllowed, "%s takes %s", r.URL.Path, strings.Join(allowed, " or ")).Write(w)
}

// read returns what view makes of the call's world, under its lock.
func read[T any](c *controlapi.Call, view func(*sandbox.Tx) (T, error)) (result T, err error) {
	c.World.Read(func(tx *sandbox.Tx) { result, err = view(tx) })
	return result, err
}
