package limits

import (
	"io"
	"net"
	"sync"
	"time"
)

// Listener bounds how many connections are open at once, and can close them all.
type Listener struct {
	net.Listener
	most int
	busy string

	mu   sync.Mutex
	open map[*conn]struct{} // nil once Shut
}

// Listen wraps a TCP listener. A connection too many is told so, in the words given, and closed.
func Listen(l net.Listener, most int, busy string) *Listener {
	return &Listener{Listener: l, most: most, busy: busy, open: map[*conn]struct{}{}}
}

// Accept implements net.Listener.
func (l *Listener) Accept() (net.Conn, error) {
	for {
		raw, err := l.Listener.Accept()
		if err != nil {
			return nil, err
		}
		if c := (&conn{raw.(*net.TCPConn), l}); l.admit(c) {
			return c, nil
		}
		go l.turnAway(raw)
	}
}

func (l *Listener) admit(c *conn) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open == nil || len(l.open) >= l.most {
		return false
	}
	l.open[c] = struct{}{}
	return true
}

func (l *Listener) turnAway(c net.Conn) {
	defer c.Close()
	_ = c.SetDeadline(time.Now().Add(200 * time.Millisecond))
	_, _ = io.WriteString(c, l.busy)
	_, _ = io.Copy(io.Discard, c) // closing on unread input would reset the connection, words and all
}

// Shut closes the listener and every connection that came from it.
func (l *Listener) Shut() {
	_ = l.Close() // a server may have closed it already
	l.mu.Lock()
	open := l.open
	l.open = nil
	l.mu.Unlock()
	for c := range open {
		_ = c.Close()
	}
}

type conn struct {
	*net.TCPConn
	from *Listener
}

func (c *conn) Close() error {
	c.from.mu.Lock()
	delete(c.from.open, c)
	c.from.mu.Unlock()
	return c.TCPConn.Close()
}

// Reset closes a connection abruptly, from under any TLS, so that the peer sees it fail.
func Reset(c net.Conn) {
	for {
		wrapper, ok := c.(interface{ NetConn() net.Conn })
		if !ok {
			break
		}
		c = wrapper.NetConn()
	}
	if tcp, ok := c.(interface{ SetLinger(int) error }); ok {
		_ = tcp.SetLinger(0)
	}
	_ = c.Close()
}
