package eevid

import (
	"bufio"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"strings"
	"time"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
)

// link is the connection to a client, in clear text. STARTTLS replaces its Conn.
type link struct {
	net.Conn
	in   *bufio.Reader
	turn budget.Turn // for the mail that is coming in

	watching bool // a scripted delay is under way, which sets the read deadline itself
	gaveUp   bool // the client has left during one, so what it left unfinished is no mistake
}

func newLink(conn net.Conn, turn budget.Turn) *link {
	l := &link{Conn: conn, turn: turn}
	l.in = bufio.NewReader(l)
	return l
}

// Read gives up on a client that stays idle.
func (l *link) Read(p []byte) (int, error) {
	if l.watching {
		return l.Conn.Read(p)
	}
	patience := limits.IdleConnection
	if l.turn.Taken() {
		patience = budget.Stall
	}
	_ = l.SetReadDeadline(time.Now().Add(patience)) // if that fails, so does the read
	return l.Conn.Read(p)
}

func (l *link) send(text string) error {
	_ = l.SetWriteDeadline(time.Now().Add(limits.IdleConnection)) // if that fails, so does the write
	_, err := io.WriteString(l.Conn, text)
	return err
}

// readLine returns a line without its end. One that is too long is read past, and is smtp.ErrTooLongLine.
func (l *link) readLine() (string, error) {
	line, err := l.in.ReadSlice('\n')
	tooLong := len(line) > maxLineBytes
	for errors.Is(err, bufio.ErrBufferFull) {
		_, err = l.in.ReadSlice('\n')
	}
	switch {
	case err != nil:
		return "", err
	case tooLong:
		return "", smtp.ErrTooLongLine
	}
	return strings.TrimRight(string(line), " \t\r\n"), nil
}

func (l *link) secure() bool {
	_, is := l.Conn.(*tls.Conn)
	return is
}
