package simkit

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// Exchange is one HTTP request to a vendor, and the reply being made. A handler
// only fills it in. The gateway journals it, lets faults at it and writes it.
type Exchange struct {
	Request    *http.Request
	Body       []byte
	World      *sandbox.World // chosen by the credential; the default one if that is unknown
	Credential string         // as the simulator picked it
	Entry      *journal.Request
	BaseURL    string            // how the client reaches us
	Vars       map[string]string // of the route's path, still escaped

	Turn budget.Turn // the request's part of the server's memory

	Reply    []byte
	Accepted []*message.Message
	Hold     *callback.Hold

	query    url.Values
	queryErr error // why a parameter is missing from query
	peeked   peek
	received []func(*sandbox.Tx)
}

// peek is the body as a fault has had it read.
type peek struct {
	value   reflect.Value
	ignored []string
	err     error
}

// Var is a variable of the route's path, unescaped.
func (x *Exchange) Var(name string) string {
	value, _ := url.PathUnescape(x.Vars[name]) // net/http has refused bad escapes already
	return value
}

// Segment is the nth part of the path, unescaped, counting from 0. It serves where no route matched.
func (x *Exchange) Segment(n int) string {
	for part := range strings.SplitSeq(strings.TrimPrefix(x.Request.URL.EscapedPath(), "/"), "/") {
		n--
		if n < 0 {
			value, _ := url.PathUnescape(part)
			return value
		}
	}
	return ""
}

// Query is the URL's parameters.
func (x *Exchange) Query() url.Values {
	if x.query == nil {
		x.query, x.queryErr = url.ParseQuery(x.Request.URL.RawQuery)
	}
	return x.query
}

// Peek reads as much of the JSON body into a pointer as it can, and reports nothing.
// A later Decode into the same type takes that value, which must therefore stay as it is.
func (x *Exchange) Peek(into any) {
	x.peeked.value = reflect.ValueOf(into)
	x.peeked.ignored, x.peeked.err = wire.Decode(x.Body, into)
}

// Decode reads the JSON body into a pointer. Unknown fields become findings.
func (x *Exchange) Decode(into any) error {
	if sent := x.Request.Header.Get("Content-Type"); !wire.IsJSON(sent) {
		x.Find(journal.ContentType.Found(
			"the Content-Type is %q; the body is read as JSON here, but the vendor may refuse it", sent))
	}
	if target, have := reflect.ValueOf(into), x.peeked.value; have.IsValid() && have.Type() == target.Type() {
		target.Elem().Set(have.Elem())
	} else {
		x.Peek(into)
	}
	for _, why := range x.peeked.ignored {
		x.Find(journal.UnknownField.Found("%s", why))
	}
	if x.peeked.err == nil {
		return nil
	}
	// Brotli and bare deflate have no first bytes to know them by.
	if coding := x.Request.Header.Get("Content-Encoding"); coding != "" && !strings.EqualFold(coding, "identity") {
		return fmt.Errorf("%w; it has Content-Encoding: %s, and the vendor decompresses nothing", x.peeked.err, coding)
	}
	return x.peeked.err
}

// CheckParams reports each query parameter that is not among the known ones, is repeated, or cannot be read.
func (x *Exchange) CheckParams(known ...string) {
	var odd []string
	for name, values := range x.Query() {
		if !slices.Contains(known, name) {
			odd = append(odd, suggest.Unknown("parameter", name, known))
		} else if len(values) > 1 {
			odd = append(odd, "the parameter "+name+" is repeated, and only its first value counts")
		}
	}
	if x.queryErr != nil {
		odd = append(odd, "a parameter is not percent-encoded, and is ignored: "+x.queryErr.Error())
	}
	slices.Sort(odd)
	for _, message := range odd {
		x.Find(journal.UnknownField.Found("%s", message))
	}
}

// CheckLine reports a text that is bound for a header and has a line break.
func (x *Exchange) CheckLine(field, text string) {
	if mimemsg.HasLineBreak(text) {
		x.Find(journal.LineBreak.Found("%s has a line break, which becomes a space in the mail: %q", field, text))
	}
}

// maxFindings keeps one large request from flushing the journal.
const maxFindings = 100

// Find attaches findings to the request.
func (x *Exchange) Find(findings ...*journal.Finding) {
	room := maxFindings - len(x.Entry.Findings)
	x.Entry.Findings = append(x.Entry.Findings, findings[:min(len(findings), room)]...)
}

// NotSimulated rewords the finding of an unknown route that the real vendor does have.
func (x *Exchange) NotSimulated(service string) {
	for _, f := range x.Entry.Findings {
		if f.Code == journal.UnknownRoute.Code {
			f.Message = fmt.Sprintf("there is no route %s %s: %s is not simulated",
				x.Request.Method, x.Request.URL.EscapedPath(), service)
			f.Remedy = "Stub these calls in your tests: mockmail simulates only the vendor's e-mail API."
		}
	}
}

// Stamp gives the request its time on the sandbox's clock, unless it has one.
func (x *Exchange) Stamp(tx *sandbox.Tx) {
	if x.Entry.At.IsZero() {
		x.Entry.At = tx.Clock.Now()
	}
}

// Time is that of the request, for a handler that does not hold the lock.
func (x *Exchange) Time() time.Time {
	if x.Entry.At.IsZero() {
		x.World.Read(x.Stamp)
	}
	return x.Entry.At
}

// Accept stores a message whose callbacks wait for this reply.
func (x *Exchange) Accept(tx *sandbox.Tx, m *message.Message, plan message.Plan) {
	if x.Hold == nil {
		x.Hold = new(callback.Hold)
	}
	m.Hold = x.Hold
	x.Stamp(tx)
	x.Turn.Spend(m.Bytes())
	tx.Accept(m, plan)
	x.Accepted, x.Entry.Messages = append(x.Accepted, m), append(x.Entry.Messages, m.ID)
}

// OnReceived has note run only if the reply goes to the client whole.
// It is for what the reply tells the client, to which later findings hold it.
func (x *Exchange) OnReceived(note func(*sandbox.Tx)) { x.received = append(x.received, note) }

// Received runs what OnReceived was given. The gateway calls it just before it writes a whole reply.
func (x *Exchange) Received(tx *sandbox.Tx) {
	for _, note := range x.received {
		note(tx)
	}
}

// SetHeader adds a header to the reply.
func (x *Exchange) SetHeader(name, value string) {
	if x.Entry.ReplyHeader == nil {
		x.Entry.ReplyHeader = http.Header{}
	}
	x.Entry.ReplyHeader.Set(name, value)
}

// Send sets the reply.
func (x *Exchange) Send(status int, contentType string, body []byte) {
	x.Entry.Status, x.Entry.ReplyType, x.Reply = status, contentType, body
}

// JSON sets a JSON reply.
func (x *Exchange) JSON(status int, body any) { x.Send(status, "application/json", wire.JSON(body)) }

// HostName is a Host header without its port, final dot or capitals.
func HostName(host string) string {
	if colon := strings.LastIndexByte(host, ':'); colon > strings.LastIndexByte(host, ']') {
		if name, _, err := net.SplitHostPort(host); err == nil {
			host = name
		}
	}
	return strings.ToLower(strings.TrimSuffix(strings.Trim(host, "[]"), "."))
}

// Origin is the scheme and host at which a request was aimed.
func Origin(r *http.Request) string {
	if r.TLS != nil {
		return "https://" + r.Host
	}
	return "http://" + r.Host
}
