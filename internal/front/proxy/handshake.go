package proxy

import (
	"bytes"
	"crypto/tls"
	"io"
	"net"
	"sync/atomic"
)

// tlsHandshake is the first byte of a TLS connection. No HTTP request starts with it.
const tlsHandshake = 0x16

// AlsoTLS lets a plain HTTP port take TLS too, so that a client whose sockets are
// steered to mockmail needs no other port. Such a connection comes out of Accept.
func (p *Proxy) AlsoTLS(l net.Listener) net.Listener { return eitherListener{l, p} }

type eitherListener struct {
	net.Listener
	proxy *Proxy
}

func (l eitherListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &either{Conn: conn, proxy: l.proxy}, nil
}

// either looks at its first bytes. If they are TLS, the HTTP server reads an end of
// file, and when that server closes the connection, it goes to the proxy instead.
type either struct {
	net.Conn
	proxy  *Proxy
	begun  bool
	secure atomic.Pointer[tls.Conn]
	passed atomic.Bool
}

func (e *either) Read(p []byte) (int, error) {
	if e.secure.Load() != nil {
		return 0, io.EOF
	}
	n, err := e.Conn.Read(p)
	if e.begun || n == 0 {
		return n, err
	}
	e.begun = true
	if p[0] != tlsHandshake {
		return n, err
	}
	hello := bytes.NewReader(bytes.Clone(p[:n]))
	e.secure.Store(tls.Server(&eager{e.Conn, io.MultiReader(hello, e.Conn)}, e.proxy.tls))
	return 0, io.EOF
}

func (e *either) Close() error {
	secure := e.secure.Load()
	if secure == nil {
		return e.Conn.Close()
	}
	if !e.passed.Swap(true) {
		e.proxy.yield(secure)
	}
	return nil
}

// CloseWrite lets the HTTP server finish a refusal while the client is still sending.
func (e *either) CloseWrite() error { return e.Conn.(interface{ CloseWrite() error }).CloseWrite() }

func (e *either) NetConn() net.Conn { return e.Conn }
