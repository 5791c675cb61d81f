package server

import (
	"crypto/tls"
	"io"
	"log"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/gateway"
	"github.com/mockmail/mockmail/internal/front/proxy"
	"github.com/mockmail/mockmail/internal/mail/tracking"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const httpBusy = "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\n" +
	"\r\nmockmail has too many connections; raise --max-connections\n"

// listen binds every port. A client that connects waits until servePorts.
func (s *Server) listen() (err error) {
	gate := gateway.New(s.env, s.simulators, s.config.PublicURL)
	tunnels := proxy.New(s.tls, gate.Impersonates, func(why string) { s.report(journal.ProxyRefused.Found("%s", why)) })
	web := &http.Server{
		Handler: &front{
			gate, tunnels,
			sync.OnceValue(func() http.Handler { return s.keepingClocks(control.New(s.controlConfig())) }),
		},
		ReadHeaderTimeout: 30 * time.Second, ReadTimeout: limits.LongestWait, IdleTimeout: limits.IdleConnection,
		MaxHeaderBytes: limits.HeaderBytes, ErrorLog: log.New(io.Discard, "", 0),
	}
	ports := []*simkit.Port{
		{Protocol: "http", Busy: httpBusy, Serve: func(l net.Listener) { _ = web.Serve(tunnels.AlsoTLS(l)) }},
		{Protocol: "https", Serve: func(l net.Listener) { _ = web.Serve(tls.NewListener(l, s.tls)) }},
	}
	for _, simulator := range s.simulators {
		if simulator.Port != nil {
			ports = append(ports, simulator.Port)
		}
	}
	if s.config.SMTPSPort != nil {
		plain := ports[slices.IndexFunc(ports, func(p *simkit.Port) bool { return p.Protocol == "smtp" })]
		ports = append(ports, &simkit.Port{
			Protocol: "smtps", Hosts: plain.Hosts,
			Serve: func(l net.Listener) { plain.Serve(tls.NewListener(l, s.tls)) },
		})
	}
	if s.listeners, err = s.bind(ports); err != nil {
		return err
	}
	s.web, s.tunnels, s.ports = web, tunnels, ports
	s.Addresses = control.AddressesAt(s.local, s.env.Ports)
	return nil
}

func (s *Server) servePorts() {
	s.closers = append(s.closers, func() { _ = s.web.Close() })
	s.running.Go(func() { _ = s.web.Serve(s.tunnels) })
	for i, port := range s.ports {
		s.running.Go(func() { port.Serve(s.listeners[i]) })
	}
}

// endUnservedPorts has each simulator do what it does when its port ends. QAS then deletes the copies of the
// batches that a restore has made.
func (s *Server) endUnservedPorts() {
	for _, simulator := range s.simulators {
		if simulator.Port != nil {
			simulator.Port.Serve(closedListener{})
		}
	}
}

type closedListener struct{}

func (closedListener) Accept() (net.Conn, error) { return nil, net.ErrClosed }
func (closedListener) Close() error              { return nil }
func (closedListener) Addr() net.Addr            { return new(net.TCPAddr) }

// front sends each HTTP request to the proxy, the vendors or the control API.
type front struct {
	gateway *gateway.Gateway
	proxy   *proxy.Proxy
	control func() http.Handler // its routes are compiled at the first use, not at start-up
}

func (f *front) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch path := r.URL.Path; {
	case f.proxy.Intercept(w, r):
	case !isOurs(path) || tracking.Is(path) || f.gateway.Impersonates(r.Host) && !control.IsHealth(r):
		f.gateway.ServeHTTP(w, r)
	case path == "/favicon.ico":
		w.WriteHeader(http.StatusNoContent)
	default:
		f.control().ServeHTTP(w, r)
	}
}

func isOurs(path string) bool {
	return path == "/" || path == "/favicon.ico" || path == controlapi.Root ||
		strings.HasPrefix(path, controlapi.Root+"/")
}
