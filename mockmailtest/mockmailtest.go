// Package mockmailtest gives a Go test a running mockmail.
//
// New starts a server on free ports that ends with the test. Its clock is
// frozen unless the scenario says otherwise, so nothing happens until the test
// calls Advance, and when Advance returns, every webhook that was due has been
// posted. A helper that cannot do its job fails the test.
package mockmailtest

import (
	"context"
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
// are met. If the test fails, its log gets the seed, the findings and the last requests,
// and under go test -artifacts, a snapshot for mockmail open is kept in t.ArtifactDir().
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
	api := control.NewClient(server.URL, o.Token)
	s := &Server{Server: server, Sandbox: &Sandbox{ID: sandbox.DefaultID, t: t, control: api}}
	s.client, s.shared, s.idle = sync.OnceValue(s.newClient), new(atomic.Bool), s.onlyHostsOthers
	t.Cleanup(func() {
		s.Client().CloseIdleConnections()
		api.Close()
		_ = server.Close()
	})
	t.Cleanup(s.conclude)
	s.call(http.MethodGet, "", nil, s.Sandbox)
	return s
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
	err := s.control.JSON(context.Background(), http.MethodGet, s.path("/requests?limit=0"), nil, &page)
	return s.shared.Load() && err == nil && page.Total == 0
}
