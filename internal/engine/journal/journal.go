// Package journal records what came in, and what mockmail found wrong with it.
package journal

import (
	"iter"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/ring"
)

// Request is one HTTP request, SMTP transaction or SFTP operation, with its reply.
// It does not change once it is recorded, and a snapshot has it as it is.
type Request struct {
	ID        int       `cbor:"id,omitempty"`
	At        time.Time `cbor:"at"`
	Protocol  string    `cbor:"protocol,omitempty"` // "http", "smtp" or "sftp"
	Vendor    string    `cbor:"vendor,omitempty"`
	Operation string    `cbor:"operation,omitempty"`
	Account   string    `cbor:"account,omitempty"`
	Method    string    `cbor:"method,omitempty"`
	Origin    string    `cbor:"origin,omitempty"` // scheme and host, for HTTP
	Target    string    `cbor:"target,omitempty"` // path and query; recipients; a file's path
	Header    Header    `cbor:"header"`
	Body      Body      `cbor:"body"`

	Status      int           `cbor:"status,omitempty"` // HTTP or SMTP; zero for SFTP, and where no reply was sent
	ReplyType   string        `cbor:"reply_type,omitempty"`
	ReplyHeader http.Header   `cbor:"reply_header,omitempty"` // beside the content type
	Reply       Body          `cbor:"reply"`
	Outcome     string        `cbor:"outcome,omitempty"` // what a status cannot say, such as "connection reset"
	Took        time.Duration `cbor:"took,omitempty"`

	Faults   []string   `cbor:"faults,omitempty"`
	Findings []*Finding `cbor:"findings,omitempty"`
	Messages []string   `cbor:"messages,omitempty"`
}

// Header is a request's header in one string. The journal holds thousands,
// and the garbage collector would spend most of its time walking their maps.
type Header string

// Pack makes a Header. No name or value has a line break, since HTTP and SMTP carry none.
func Pack(header http.Header) Header {
	packed := make([]byte, 0, 512)
	for name, values := range header {
		for _, value := range values {
			packed = append(append(append(append(packed, name...), ':'), value...), '\n')
		}
	}
	return Header(packed)
}

// Unpack undoes Pack.
func (h Header) Unpack() http.Header {
	header := http.Header{}
	for line := range strings.Lines(string(h)) {
		name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ":")
		header[name] = append(header[name], value)
	}
	return header
}

// Body is the start of a body, and the length of all of it.
type Body struct {
	Start []byte `cbor:"start,omitempty"`
	Size  int    `cbor:"size,omitempty"`
}

// Keep cuts a body to what the journal retains.
func Keep(body []byte) Body {
	if len(body) > limits.JournalBody {
		return Body{append([]byte(nil), body[:limits.JournalBody]...), len(body)}
	}
	return Body{body, len(body)}
}

// Finding is something that the vendor would not have told the user.
type Finding struct {
	ID        int       `json:"id"`
	At        time.Time `json:"at"`
	Vendor    string    `json:"vendor,omitempty"`
	Code      Code      `json:"code" doc:"Stable; the manual lists them."`
	Severity  Severity  `json:"severity" doc:"An error is a plain defect, and a warning is a suspicion."`
	Message   string    `json:"message" doc:"What happened."`
	Remedy    string    `json:"remedy" doc:"What to do about it."`
	RequestID int       `json:"request_id,omitempty"`
	MessageID string    `json:"message_id,omitempty"`
}

// Journal is the requests and findings of one sandbox. It is not safe for concurrent use.
type Journal struct {
	Requests ring.Log[*Request]
	// Findings are kept by severity, so that no flood of warnings evicts an error.
	Errors, Warnings ring.Log[*Finding]
}

// New returns an empty journal whose logs each keep up to bound.
func New(bound ring.Bound) *Journal {
	j := new(Journal)
	j.Requests.Bound, j.Errors.Bound, j.Warnings.Bound = bound, bound, bound
	j.Errors.Precious = true // so that no verdict takes a sandbox for clean
	return j
}

const (
	entryOverhead = 400 // about what an entry takes beside its texts
	idBytes       = 64  // about what a message's id takes
)

// AddRequest numbers and records r.
func (j *Journal) AddRequest(r *Request) {
	r.ID = j.Requests.Added() + 1
	size := entryOverhead + len(r.Method) + len(r.Origin) + len(r.Target) +
		len(r.Header) + cap(r.Body.Start) + cap(r.Reply.Start) +
		len(r.Findings)*entryOverhead + len(r.Messages)*idBytes
	for _, values := range r.ReplyHeader {
		size += len(values[0])
	}
	j.Requests.Add(r, size)
}

// AddFinding numbers and records f.
func (j *Journal) AddFinding(f *Finding) {
	f.ID = j.Errors.Added() + j.Warnings.Added() + 1
	log := &j.Errors
	if f.Severity == Warning {
		log = &j.Warnings
	}
	log.Add(f, entryOverhead+len(f.Message))
}

// Findings yields errors and warnings together, from the newest back.
func (j *Journal) Findings() iter.Seq[*Finding] {
	all := slices.AppendSeq(slices.Collect(j.Errors.Newest()), j.Warnings.Newest())
	slices.SortFunc(all, func(a, b *Finding) int { return b.ID - a.ID })
	return slices.Values(all)
}
