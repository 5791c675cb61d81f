package eevid

import (
	"errors"
	"io"
	"net"
	"strings"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// filter is the connection that go-smtp sees. The library parses addresses and parameters, runs AUTH and
// words the replies. But it lets commands come in a wrong order, misreads a mail that has a bare CR or LF,
// and tells nobody what it refuses. So the filter hands it one command at a time, reads each mail itself,
// and looks at every reply. To go on seeing them after STARTTLS, it also does the handshake.
type filter struct {
	*link
	session *session

	passed string // what go-smtp has yet to read of a command

	welcomed   bool // the server's greeting has had its turn
	challenged bool // the client's next line belongs to AUTH, and is no command
	justSecure bool // the client has said nothing since the handshake
	over       bool // nothing more is read, not even what has arrived
	nonsense   int  // how many lines were no command
}

// maxNonsense ends a conversation with a client that speaks another protocol.
const maxNonsense = 20

func (f *filter) Read(p []byte) (n int, err error) {
	defer func() { // go-smtp recovers only while it handles a command
		if recovered := recover(); recovered != nil {
			f.session.report(nil, sandbox.Panicked(recovered))
			err = io.EOF
		}
	}()
	for f.passed == "" {
		if f.over {
			return 0, io.EOF
		}
		f.passed, err = f.next()
		if err != nil {
			f.session.asked, f.over = request{}, true // go-smtp's last words refuse no command
			return 0, err
		}
	}
	n = copy(p, f.passed)
	f.passed = f.passed[n:]
	return n, nil
}

// next reads a line. It returns what go-smtp is to read, which is nothing if the line has been dealt with.
func (f *filter) next() (string, error) {
	err := f.checkOpening()
	line := ""
	if err == nil {
		line, err = f.readLine()
	}
	f.session.journaled = false
	switch {
	case errors.Is(err, smtp.ErrTooLongLine):
		f.session.asked = request{nearAuth: f.session.asked.nearAuth}
		f.refuse(errLongLine, journal.BadRequest.Found("a command was longer than %d bytes", maxLineBytes))
		f.over = f.over || f.challenged // go-smtp would take the next command for the answer
		return "", nil
	case err != nil && f.session.mail.content != nil:
		return f.endMail(err), nil
	case err != nil:
		return "", err
	case f.challenged:
		return line + "\r\n", nil
	}
	f.session.asked = parseRequest(line, f.session.asked)
	return f.take(f.session.asked), nil
}

func (f *filter) take(r request) string {
	refusal := f.session.objection(r)
	switch {
	case r.verb == "BDAT":
		return f.takeChunk(refusal)
	case refusal != nil:
		f.object(refusal)
	case r.verb == "DATA":
		return f.takeData()
	case r.verb == "STARTTLS":
		f.startTLS()
	default:
		return r.forLibrary()
	}
	return ""
}

// object refuses the command for the reason that the reply gives.
func (f *filter) object(reply *smtp.SMTPError) {
	f.refuse(reply, f.session.findingFor(reply))
	if !f.session.asked.known() {
		f.nonsense++
	}
	if f.nonsense == maxNonsense {
		f.say(replyLine(errNonsense))
	}
}

// refuse journals the command only with a finding. Without one, the fault before it is the news.
func (f *filter) refuse(reply *smtp.SMTPError, why *journal.Finding) {
	if why != nil {
		f.session.report(reply, why)
	}
	f.say(replyLine(reply))
}

// say sends a line of a reply.
func (f *filter) say(line string) {
	closed := errors.Is(f.send(line), net.ErrClosed) // as by a fault
	f.over = f.over || closed || strings.HasPrefix(line, "421 ")
}

// Write gets the replies of go-smtp, a line at a time.
func (f *filter) Write(p []byte) (int, error) {
	line := string(p)
	f.challenged = strings.HasPrefix(line, "334 ")
	switch {
	case !f.welcomed: // here and not in Accept, so that a slow client or a delay holds up no other
		f.welcomed = true
		if f.secure() && !f.handshake() || f.session.connect() != nil {
			f.over = true
			return 0, net.ErrClosed
		}
	case f.session.journaled:
	case line == "250-STARTTLS\r\n" && f.secure():
		return len(p), nil
	case strings.HasPrefix(line, "250-Hello "), strings.HasPrefix(line, "250 2.0.0 Hello "):
		f.session.introduced = true
		_, client, _ := strings.Cut(line, "Hello ")
		line = line[:len("250-")] + smtpDomain + " Hello " + client
	case f.session.asked.known() && (line[0] == '4' || line[0] == '5'):
		f.object(corrected(line))
		return len(p), nil
	}
	f.say(line)
	return len(p), nil
}
