package eevid

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// handshakeRecord is the first byte that a TLS client sends.
const handshakeRecord = 0x16

// startTLS forgets all that was said in plain text, and any command that was sent behind STARTTLS.
func (f *filter) startTLS() {
	f.say("220 2.0.0 Ready to start TLS\r\n")
	f.Conn = tls.Server(f.Conn, f.session.STARTTLS)
	f.in.Reset(f.link)
	f.over = !f.handshake()
	f.session.introduced, f.session.login = false, nil
}

// handshake reports whether it has succeeded.
func (f *filter) handshake() bool {
	conn := f.Conn.(*tls.Conn)
	_ = conn.SetDeadline(time.Now().Add(limits.IdleConnection)) // if that fails, so does the handshake
	err := conn.Handshake()
	var broken *net.OpError
	silent := conn.ConnectionState().Version == 0 && (errors.Is(err, io.EOF) || errors.As(err, &broken))
	switch {
	case err == nil:
		f.justSecure = true
	case errors.Is(err, net.ErrClosed): // the server is stopping
	case f.session.asked.verb == "STARTTLS":
		f.session.report(nil, tlsFailed.Found("the TLS handshake after STARTTLS failed: %s", explained(err)))
	case errors.As(err, new(tls.RecordHeaderError)):
		f.session.report(nil, wrongPort.Found("a client spoke plain text on the SMTPS port, which starts with TLS"))
	case !silent: // as a health check is
		f.session.report(nil, tlsFailed.Found("the TLS handshake on the SMTPS port failed: %s", explained(err)))
	}
	return err == nil
}

// explained adds the likely cause to an error that has none. A client that refuses the certificate
// may just hang up, as Node does, or say why under other keys than Go expects, as OpenSSL does.
func explained(err error) string {
	hungUp := errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET)
	if hungUp || strings.HasSuffix(err.Error(), "bad record MAC") {
		return fmt.Sprintf("the client broke it off, most likely since it does not trust the certificate (%v)", err)
	}
	return err.Error()
}

// checkOpening waits for the first byte of a line, which gives away two kinds of trouble with TLS.
func (f *filter) checkOpening() error {
	first, err := f.in.Peek(1)
	left := err != nil && !errors.Is(err, net.ErrClosed) && !errors.Is(err, os.ErrDeadlineExceeded)
	switch {
	case left && f.justSecure && !f.gaveUp:
		f.session.report(nil, tlsAbandoned.Found(
			"the client hung up right after the TLS handshake, as some do when they refuse the certificate"))
	case err == nil && first[0] == handshakeRecord && !f.secure():
		f.session.asked = request{}
		f.session.report(nil, wrongPort.Found(
			"a client began with TLS on the plain SMTP port; TLS from the first byte is served on --smtps-port"))
		return io.EOF
	}
	f.justSecure = false
	return err
}
