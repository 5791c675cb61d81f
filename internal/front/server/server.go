// Package server wires the fronts, the simulators and the engine into a running server.
// Package mockmail is its public face; the command line uses it directly, and so sees more.
package server

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/certs"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/front/metrics"
	"github.com/mockmail/mockmail/internal/front/persist"
	"github.com/mockmail/mockmail/internal/front/vendors"
	"github.com/mockmail/mockmail/internal/simkit"
)

// Server is a mockmail that is running, or has been prepared to.
type Server struct {
	Addresses control.Addresses
	Seed      int64 // the one that it started with, from which all others derive

	config     Config
	env        *simkit.Env
	simulators []*simkit.Simulator
	sources    *scenario.Sources
	authority  func() (*certs.Authority, error) // waits until it is ready
	hasCA      bool                             // it is read from files, and need not be made
	tls        *tls.Config
	metrics    *metrics.Metrics
	log        *logline.Log
	local      string // a host at which this process reaches the ports

	web       *http.Server
	tunnels   net.Listener // the connections that the proxy has taken over
	ports     []*simkit.Port
	listeners []net.Listener // one for each port
	serving   atomic.Bool

	store   *persist.Store // nil without Config.Persist
	saved   chan struct{}  // closed after its last save
	unsaved error          // of that save

	closers []func()
	running sync.WaitGroup
	closing sync.Once
}

// CACert is the certificate, in PEM, that a client trusts to verify the server.
func (s *Server) CACert() []byte {
	authority, err := s.authority()
	if err != nil {
		return nil // Serve is about to fail with it
	}
	return authority.PEM()
}

// Vendors describes the simulators.
func (s *Server) Vendors() []control.Vendor {
	return control.DescribeVendors(s.simulators, s.Addresses)
}

// Credentials has those of the default sandbox, by vendor.
func (s *Server) Credentials() map[string]any {
	return s.env.Sandboxes.Default.Peek().Scenario().Credentials()
}

// Sandboxes is for saving and restoring them.
func (s *Server) Sandboxes() *sandbox.Registry { return s.env.Sandboxes }

// Overlay lays a scenario over that of every sandbox, or with no text, takes it away again.
func (s *Server) Overlay(text []byte) error { return s.env.Sandboxes.Overlay(text) }

// Close stops the server, cancels all that is pending, and waits for that.
func (s *Server) Close() {
	s.closing.Do(func() {
		for _, closer := range s.closers {
			closer()
		}
		if !s.serving.Load() {
			s.endUnservedPorts()
		}
		s.running.Wait()
		if s.log != nil {
			s.log.Close()
		}
	})
}

// Shutdown is Close for a server that may persist, and tells if its last save has failed.
func (s *Server) Shutdown() error {
	s.Close()
	return s.unsaved
}

func (s *Server) checkConfig() error {
	if public := s.config.PublicURL; public != "" {
		if err := callback.CheckURL(public); err != nil {
			return fmt.Errorf("--public-url: %w", err)
		}
	}
	if err := control.Origins(s.config.AllowOrigins).Check(); err != nil {
		return fmt.Errorf("--allow-origin: %w", err)
	}
	return s.env.Limits.Check()
}

func (s *Server) openLog() (err error) {
	if s.config.Log != nil {
		s.log, err = logline.New(s.config.Log, s.config.LogFormat)
	}
	return err
}

func (s *Server) openSandboxes() error {
	client, err := s.callbackClient()
	if err != nil {
		return err
	}
	config := sandbox.Config{
		Limits: s.env.Limits, Memory: s.env.Memory, Seed: s.config.Seed,
		Client:    client,
		Observers: []sandbox.Observer{s.metrics}, HomeURL: func() string {
			return cmp.Or(s.config.PublicURL, s.Addresses.HTTP)
		},
	}
	if s.log != nil {
		config.Observers = append(config.Observers, s.log)
	}
	if s.store != nil {
		config.Observers, config.ShowsClock = append(config.Observers, s.store), s.store.KeepClock
	}
	config.Observers = append(config.Observers, s.config.Observers...)
	config.Vendors, config.Loader = vendors.Describe(s.simulators)
	s.holdCallbacksUntilServing(config.Vendors)
	sources, err := config.Loader.OpenAll(s.config.Scenarios, s.config.ScenarioText)
	if err != nil {
		return err
	}
	if s.env.Sandboxes, err = sandbox.NewRegistry(config, sources.Layers()); err != nil {
		return err
	}
	s.closers = append(s.closers, s.env.Sandboxes.Close)
	if err := s.restore(sources.Layers()); err != nil {
		return err
	}
	s.env.Sandboxes.Default.Peek().Read(func(tx *sandbox.Tx) { s.Seed = tx.Seed() })
	s.sources = sources
	return nil
}

func (s *Server) controlConfig() control.Config {
	public, _ := url.Parse(s.config.PublicURL) // checkConfig has parsed it
	hosts := slices.Concat(s.config.AllowHosts, s.config.TLSNames, []string{s.local})
	return control.Config{
		Env: s.env, Simulators: s.simulators, CA: s.CACert, Metrics: s.metrics, Local: s.local,
		AllSandboxes: s.config.AllSandboxes,
		Guard: control.Guard{
			Token: s.config.Token, Hosts: hosts, Origins: s.config.AllowOrigins, Public: *public,
		},
	}
}
