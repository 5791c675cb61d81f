package eevid

import (
	"context"
	"io"
	"log"
	"net"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	smtpDomain    = "eevid.com"
	maxMailBytes  = 50 * limits.MiB
	maxRecipients = 1000
	maxLineBytes  = 2000 // of a command or a mail, with the line's end
)

type server struct{ *simkit.Env }

// serve takes plain connections, or those of a TLS listener.
func (s server) serve(l net.Listener) {
	srv := smtp.NewServer(smtp.BackendFunc(func(c *smtp.Conn) (smtp.Session, error) {
		return c.Conn().(*filter).session, nil
	}))
	srv.Domain, srv.ErrorLog = smtpDomain, log.New(io.Discard, "", 0)
	srv.MaxMessageBytes, srv.MaxRecipients = maxMailBytes, maxRecipients
	srv.AllowInsecureAuth, srv.EnableSMTPUTF8 = true, true
	srv.MaxLineLength = 0      // the filter has the limit
	srv.TLSConfig = s.STARTTLS // only so that EHLO offers it: the filter does the handshake

	_ = srv.Serve(filtered{l, s})          // it ends when l is closed
	_ = srv.Shutdown(context.Background()) // which only waits for the sessions
}

// filtered puts a filter on each connection.
type filtered struct {
	net.Listener
	server
}

func (l filtered) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	client := newLink(conn, l.Memory.Turn())
	return &filter{link: client, session: &session{server: l.server, client: client}}, nil
}
