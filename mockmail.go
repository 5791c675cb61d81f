// Package mockmail simulates five e-mail vendors in one server: eEvidence,
// Surenotify, Experian QAS, Everest and LINK Mobility.
//
// Start gives a Go program the same server that the mockmail command runs.
// Servers share nothing, so a process can have many. For tests, package
// mockmailtest adds helpers.
package mockmail

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"sync"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/certs"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/front/metrics"
	"github.com/mockmail/mockmail/internal/front/vendors"
	"github.com/mockmail/mockmail/internal/simkit"
)

// Server is a running mockmail.
type Server struct {
	URL      string // the base URL of every vendor's HTTP API, and the proxy: http://127.0.0.1:8780
	HTTPSURL string // the same over TLS
	SFTPAddr string // QAS's batch service, as host:port
	SMTPAddr string // where eEvidence takes mail, as host:port

	options    Options
	env        *simkit.Env
	simulators []*simkit.Simulator
	authority  func() (*certs.Authority, error) // waits until it is ready
	tls        *tls.Config
	metrics    *metrics.Metrics
	log        *logline.Log
	local      string // a host at which this process reaches the ports

	closers []func()
	running sync.WaitGroup
	closing sync.Once
}

// Start returns a server once all its ports listen.
func Start(options Options) (*Server, error) {
	env := &simkit.Env{Limits: limits.Limits(options.Limits).WithDefaults()}
	s := &Server{options: options, env: env, metrics: metrics.New()}
	s.simulators = vendors.All(s.env)
	for _, step := range []func() error{s.checkOptions, s.openLog, s.openKeys, s.openSandboxes, s.listen, s.awaitKeys} {
		if err := step(); err != nil {
			return nil, errors.Join(err, s.Close())
		}
	}
	return s, nil
}

// CACert is the certificate, in PEM, that a client trusts to verify the server.
func (s *Server) CACert() []byte {
	authority, err := s.authority()
	if err != nil {
		return nil // Start is about to fail with it
	}
	return authority.PEM()
}

// Close stops the server, cancels all that is pending, and waits for that.
func (s *Server) Close() error {
	s.closing.Do(func() {
		for _, closer := range s.closers {
			closer()
		}
		s.running.Wait()
		if s.log != nil {
			s.log.Close()
		}
	})
	return nil
}

func (s *Server) checkOptions() error {
	if public := s.options.PublicURL; public != "" {
		if err := callback.CheckURL(public); err != nil {
			return fmt.Errorf("--public-url: %w", err)
		}
	}
	return s.env.Limits.Check()
}

func (s *Server) openLog() (err error) {
	if s.options.Log != nil {
		s.log, err = logline.New(s.options.Log, s.options.LogFormat)
	}
	return err
}

func (s *Server) openSandboxes() error {
	guard, err := callback.NewGuard(s.options.AllowCallbackHosts)
	if err != nil {
		return fmt.Errorf("--allow-callback-host: %w", err)
	}
	config := sandbox.Config{
		Limits: s.env.Limits, Seed: s.options.Seed, Client: callback.NewClient(guard, s.env.Limits.CallbackTimeout),
		Observers: []sandbox.Observer{s.metrics}, HomeURL: func() string { return cmp.Or(s.options.PublicURL, s.URL) },
	}
	if s.log != nil {
		config.Observers = append(config.Observers, s.log)
	}
	if s.options.OnFinding != nil {
		config.Observers = append(config.Observers, findingObserver(s.options.OnFinding))
	}
	config.Vendors, config.Loader = vendors.Describe(s.simulators)
	sources, err := config.Loader.OpenAll(s.options.Scenarios, s.options.ScenarioText)
	if err != nil {
		return err
	}
	if s.env.Sandboxes, err = sandbox.NewRegistry(config, sources.Layers()); err != nil {
		return err
	}
	s.watch(sources)
	s.closers = append(s.closers, s.env.Sandboxes.Close)
	return nil
}

func (s *Server) openKeys() (err error) {
	if s.env.State, err = statedir.Open(s.options.StateDir); err != nil {
		return err
	}
	// A new CA takes longer than all the rest of Start, so it comes last, when plain HTTP is being served.
	s.authority = sync.OnceValues(func() (*certs.Authority, error) {
		if cmp.Or(s.options.CACertFile, s.options.CAKeyFile) != "" {
			return certs.Load(s.options.CACertFile, s.options.CAKeyFile)
		}
		return certs.Open(s.env.State)
	})
	names := slices.Clone(s.options.TLSNames)
	for _, simulator := range s.simulators {
		names = append(names, simulator.Hosts...)
	}
	s.local = reachable(s.options.Host)
	if s.local != loopback {
		names = append(names, s.local)
	}
	s.tls, err = certs.ServerConfig(s.authority, names)
	if !s.options.NoSTARTTLS {
		s.env.STARTTLS = s.tls
	}
	return err
}

func (s *Server) awaitKeys() error {
	_, err := s.authority()
	return err
}

func (s *Server) controlConfig() control.Config {
	public, _ := url.Parse(s.options.PublicURL) // checkOptions has parsed it
	hosts := slices.Concat(s.options.AllowHosts, s.options.TLSNames, []string{s.local})
	return control.Config{
		Env: s.env, Simulators: s.simulators, CA: s.CACert, Metrics: s.metrics, Local: s.local,
		Guard: control.Guard{Token: s.options.Token, Hosts: hosts, PublicHost: public.Host},
	}
}
