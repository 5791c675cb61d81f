// Package mockmailtest gives a Go test a running mockmail.
//
// New starts a server on free ports that ends with the test. Its clock is
// frozen unless the scenario says otherwise, so nothing happens until the test
// calls Advance, and when Advance returns, every webhook that was due has been
// posted. A helper that cannot do its job fails the test. So does one that finds
// no item in a list from which retention has dropped some.
package mockmailtest

import (
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// TB is the part of testing.TB that this package uses.
type TB interface {
	Helper()
	Cleanup(func())
	Failed() bool
	Fatalf(format string, args ...any)
	Logf(format string, args ...any)
}

// Server is a running mockmail. Its Sandbox is the default one.
type Server struct {
	*mockmail.Server
	*Sandbox

	client func() *http.Client
	shared *atomic.Bool // NewSandbox has been called
	open   *openSandboxes
}

// Option changes how New starts a server.
type Option func(*mockmail.Options)

// WithScenario gives the default sandbox a scenario, as YAML or JSON.
func WithScenario(text string) Option { return func(o *mockmail.Options) { o.ScenarioText = text } }

// WithScenarioFiles lays files or shipped scenarios, in order, under that of WithScenario.
func WithScenarioFiles(filesOrNames ...string) Option {
	return func(o *mockmail.Options) { o.Scenarios = append(o.Scenarios, filesOrNames...) }
}

// WithoutSTARTTLS keeps SMTP plain, so that smtp.SendMail works without trusting the server's CA.
func WithoutSTARTTLS() Option { return func(o *mockmail.Options) { o.NoSTARTTLS = true } }

// frozen is the shipped scenario that lies under a test's own.
const frozen = "frozen"

// New starts a server. The test fails at its end unless the scenario's expectations
// are met, and also if they cannot be checked. If the test fails, its log gets the seed,
// the findings and the last requests, and under go test -artifacts, a snapshot for
// mockmail open is kept in t.ArtifactDir().
func New(t TB, options ...Option) *Server {
	t.Helper()
	o := mockmail.Options{Scenarios: []string{frozen}}
	for _, apply := range options {
		apply(&o)
	}
	server, err := mockmail.Start(o)
	if err != nil {
		t.Fatalf("mockmail: %v", err)
	}
	return attach(t, server, control.NewClient(server.URL, o.Token))
}

// attach ties a running server to a test.
func attach(t TB, server *mockmail.Server, client *control.Client) *Server {
	t.Helper()
	s := &Server{Server: server, Sandbox: &Sandbox{ID: sandbox.DefaultID, t: t, api: api{client}}}
	s.client, s.shared, s.idle = sync.OnceValue(s.newClient), new(atomic.Bool), s.onlyHostsOthers
	s.open = &openSandboxes{results: map[*Sandbox]result{}}
	t.Cleanup(func() {
		s.open.fetchResults()
		s.Client().CloseIdleConnections()
		client.Close()
		_ = server.Close()
	})
	s.open.judgeAtEnd(s.Sandbox)
	s.call(http.MethodGet, "", nil, s.Sandbox)
	return s
}

// Close stops the server before the test ends, which a test need not do. The expectations
// of the server and of its sandboxes count as they stand now, and fail their tests at the end.
func (s *Server) Close() error {
	if s.open != nil {
		s.open.fetchResults()
	}
	return s.Server.Close()
}

// Client sends every request to this server, whatever its URL, and trusts its
// certificate. Code that has a vendor's real address built in works with it
// unchanged, and nothing that it sends leaves the machine.
func (s *Server) Client() *http.Client { return s.client() }

func (s *Server) newClient() *http.Client {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(s.CACert())
	return &http.Client{Transport: &http.Transport{
		TLSClientConfig: &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12},
		Proxy: func(r *http.Request) (*url.URL, error) {
			if origin := r.URL.Scheme + "://" + r.URL.Host; origin == s.URL || origin == s.HTTPSURL {
				return nil, nil
			}
			return url.Parse(s.URL)
		},
	}}
}

// onlyHostsOthers reports that the test works in sandboxes of its own, and nothing has strayed into the default one.
func (s *Server) onlyHostsOthers() bool {
	var page controlapi.Page[struct{}]
	err := s.api.json(http.MethodGet, s.path("/requests?limit=0"), nil, &page)
	return s.shared.Load() && err == nil && page.Total == 0
}
