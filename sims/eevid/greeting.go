package eevid

import (
	"crypto/tls"
	"net"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// greeter lets the only sandbox's connect faults strike in place of the greeting.
type greeter struct {
	net.Listener
	server
}

func (g greeter) Accept() (net.Conn, error) {
	c, err := g.Listener.Accept()
	if err != nil {
		return nil, err
	}
	if g.Sandboxes.Shared() {
		return &greeting{Conn: c}, nil
	}
	return &greeting{Conn: c, greeted: g.Sandboxes.Default, due: true}, nil
}

// greeting acts at the first write, so that a delay holds up no other connection.
// Unlike a session, it outlasts STARTTLS.
type greeting struct {
	net.Conn
	greeted *sandbox.Sandbox // the one whose connect faults have their turn
	due     bool
}

func greetingOf(c net.Conn) *greeting {
	if secure, ok := c.(*tls.Conn); ok {
		c = secure.NetConn()
	}
	return c.(*greeting)
}

func (g *greeting) NetConn() net.Conn { return g.Conn }

func (g *greeting) Write(p []byte) (int, error) {
	if g.due {
		g.due = false
		if newCommand(g.Conn, g.greeted, fault.AtConnect, "").run(nil, func() error { return nil }) != nil {
			return 0, net.ErrClosed
		}
	}
	return g.Conn.Write(p)
}
