// Package proxy makes the HTTP port a forward proxy that never forwards: a
// tunnel to a vendor's host ends at our own server, and any other is refused.
package proxy

import (
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"sync"

	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Proxy handles proxy requests. It is also a net.Listener, which yields the
// inside of each tunnel for an HTTP server to serve.
type Proxy struct {
	tls     *tls.Config
	serves  func(host string) bool
	refused func(why string)
	tunnels chan net.Conn
	closed  chan struct{}
	close   sync.Once
}

// New returns a proxy for the hosts that serves accepts.
func New(config *tls.Config, serves func(host string) bool, refused func(why string)) *Proxy {
	return &Proxy{
		tls: config, serves: serves, refused: refused, tunnels: make(chan net.Conn), closed: make(chan struct{}),
	}
}

// Intercept deals with a CONNECT, and with a proxy request for a foreign host.
// It reports false for any other request, which is then served as usual.
func (p *Proxy) Intercept(w http.ResponseWriter, r *http.Request) bool {
	connect := r.Method == http.MethodConnect
	switch {
	case !connect && (r.URL.Host == "" || p.serves(r.Host)):
		return false
	case !p.serves(r.Host):
		p.refuse(w, fmt.Sprintf("mockmail is the proxy for the vendors' hosts only, "+
			"and forwards nothing; add %q to NO_PROXY", r.URL.Hostname()))
	case r.URL.Port() != "443" && r.URL.Port() != "80":
		p.refuse(w, fmt.Sprintf("mockmail is the proxy for ports 443 and 80 of %q only, and not for port %q",
			r.URL.Hostname(), r.URL.Port()))
	default:
		p.tunnel(w, r.URL.Port() == "443")
	}
	return true
}

func (p *Proxy) refuse(w http.ResponseWriter, why string) {
	p.refused(why)
	controlapi.Fail(http.StatusForbidden, "%s", why).Write(w)
}

func (p *Proxy) tunnel(w http.ResponseWriter, secure bool) {
	conn, buffered, err := http.NewResponseController(w).Hijack()
	if err != nil {
		controlapi.Fail(http.StatusInternalServerError, "%v", err).Write(w)
		return
	}
	_, _ = io.WriteString(conn, "HTTP/1.1 200 Connection established\r\n\r\n") // a failure shows at the first read
	conn = &eager{conn, io.MultiReader(io.LimitReader(buffered, int64(buffered.Reader.Buffered())), conn)}
	if secure {
		conn = tls.Server(conn, p.tls)
	}
	p.yield(conn)
}

// yield hands a connection to Accept.
func (p *Proxy) yield(conn net.Conn) {
	select {
	case p.tunnels <- conn:
	case <-p.closed:
		_ = conn.Close()
	}
}

// eager keeps what a client has sent before its connection changes hands.
type eager struct {
	net.Conn
	reader io.Reader
}

func (e *eager) Read(p []byte) (int, error) { return e.reader.Read(p) }
func (e *eager) NetConn() net.Conn          { return e.Conn }

// Accept implements net.Listener.
func (p *Proxy) Accept() (net.Conn, error) {
	select {
	case conn := <-p.tunnels:
		return conn, nil
	case <-p.closed:
		return nil, net.ErrClosed
	}
}

// Close implements net.Listener.
func (p *Proxy) Close() error {
	p.close.Do(func() { close(p.closed) })
	return nil
}

// Addr implements net.Listener.
func (p *Proxy) Addr() net.Addr { return &net.TCPAddr{} }
