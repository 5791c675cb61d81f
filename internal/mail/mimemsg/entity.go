package mimemsg

import (
	"bufio"
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/emersion/go-message/textproto"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// entity is a message or one of its parts, as it stands in the source.
// The libraries' multipart readers stop at the first mistake, and lose what follows it.
type entity struct {
	at, end  int // in the source
	header   textproto.Header
	body     []byte
	media    string
	params   map[string]string
	children []*entity

	name       string // of its file, still encoded
	attachment bool
}

// structure takes a message apart, and decodes nothing.
type structure struct {
	Flaws
	source   []byte
	root     *entity
	entities int
	hasBody  bool
	binary   bool   // a part is not made of lines
	charset  string // the first legacy one that a part names, which mail programs try on raw bytes in a header

	signedRoom *signedRoom
}

func readStructure(source []byte) *structure {
	first, _, _ := bytes.Cut(source, []byte("\n"))
	s := &structure{source: source}
	if bytes.Contains(withoutEnd(first), []byte("\r")) { // its lines end in CR alone
		s.checkLines(source)
		s.source = CRLF(source)
	}
	s.root = s.read(0, len(s.source), 0, "text/plain")
	s.hasBody = s.root.has("text/plain") || s.root.has("text/html")
	return s
}

func (s *structure) read(at, end, depth int, usualType string) *entity {
	e := &entity{at: at, end: end}
	e.header, e.body = s.splitHeader(s.source[at:end], depth == 0)
	written := e.header.Get("Content-Type")
	media, params, separated := mediaType(written)
	e.media, e.params = cmp.Or(media, usualType), params
	if kind, subtype, _ := strings.Cut(e.media, "/"); kind == "" || subtype == "" {
		e.media, separated = "text/plain", false
	}
	if !separated {
		s.note(Malformed, "has the malformed Content-Type %.100q, which is read as %s", written, e.media)
	}
	disposition, details, _ := mediaType(e.header.Get("Content-Disposition"))
	e.name, e.attachment = cmp.Or(details["filename"], e.params["name"]), disposition == "attachment"
	if charset := e.params["charset"]; s.charset == "" && !strings.HasPrefix(squashed(charset), "utf") {
		s.charset = charset
	}
	s.binary = s.binary || e.transferEncoding() == "binary"
	if strings.HasPrefix(e.media, "multipart/") {
		s.readParts(e, depth)
		if e.children == nil { // so that nothing is lost
			e.media = "text/plain"
		}
	}
	return e
}

func (e *entity) transferEncoding() string { return token(e.header.Get("Content-Transfer-Encoding")) }

func (s *structure) readParts(e *entity, depth int) {
	boundary, usualType := e.params["boundary"], "text/plain"
	if e.media == "multipart/digest" {
		usualType = "message/rfc822"
	}
	switch {
	case depth >= limits.MIMEDepth:
		s.note(Broken, "has parts that are nested more than %d deep", limits.MIMEDepth)
		return
	case boundary == "":
		s.note(Broken, "has a %s part with no boundary", e.media)
		return
	}
	next, open := e.end-len(e.body), -1
	add := func(end int) { e.children = append(e.children, s.read(open, max(open, end), depth+1, usualType)) }
	for line := range bytes.Lines(e.body) {
		at := next
		next += len(line)
		opens, closes := delimits(line, boundary)
		if !opens && !closes {
			continue
		}
		s.entities++
		if opens && s.entities > limits.MIMEParts {
			s.note(Broken, "has more than %d parts", limits.MIMEParts)
			break
		}
		if open >= 0 { // the line end in front of a boundary belongs to the boundary
			add(len(bytes.TrimSuffix(bytes.TrimSuffix(s.source[:at], []byte("\n")), []byte("\r"))))
		}
		if closes && open >= 0 {
			s.entities--
			return
		}
		open = next
	}
	if open < 0 {
		s.note(Broken, "has a %s part in which the boundary %q starts no line", e.media, "--"+boundary)
		return
	}
	s.note(Broken, "has a %s part without its closing boundary %q", e.media, "--"+boundary+"--")
	add(e.end)
}

func delimits(line []byte, boundary string) (opens, closes bool) {
	rest, dashes := bytes.CutPrefix(line, []byte("--"))
	if !dashes {
		return false, false
	}
	rest, named := bytes.CutPrefix(bytes.TrimRight(rest, " \t\r\n"), []byte(boundary))
	return named && len(rest) == 0, named && string(rest) == "--"
}

var (
	// A URL or a tag has a colon too, and is far more likely to be text than the name of a field.
	fieldStart = regexp.MustCompile(`^[!-9;=-~][!-9;-~]*[ \t]*:(?:[^/]|/[^/]|/?$)`)
	mailField  = regexp.MustCompile(
		`(?im)^(?:from|to|cc|subject|date|message-id|mime-version|content-[a-z-]+|x-[!-9;-~]+):`)
	// What is left of line ends that were escaped twice.
	spelledLineEnd = regexp.MustCompile(`\\n(?:\\r)?\\n|\\r\\n`)
)

// splitHeader ends the header at the empty line, or as mail servers do, at the first line that is no field.
func (s *structure) splitHeader(source []byte, top bool) (textproto.Header, []byte) {
	first, rest, _ := bytes.Cut(source, []byte("\n"))
	if top && isMboxLine(first, rest) {
		s.note(Odd, "starts with the line %.80q of an mbox file, which is skipped", withoutEnd(first))
		source = rest
	}
	var fields []byte
	body, ended := source, false
	for line := range bytes.Lines(source) {
		text := withoutEnd(line)
		ended = len(text) == 0
		if !ended && !s.isField(text, fields) {
			break
		}
		body = body[len(line):]
		if ended {
			break
		}
		fields = append(append(fields, tidied(text)...), "\r\n"...)
	}
	if top && !ended && fields != nil && !mailField.Match(fields) { // such as "Code: 1234", and no more
		s.note(Broken, "has no readable header in front of %.80q, so that line starts the body", withoutEnd(first))
		fields, body = nil, source
	} else if top && !ended && len(body) == 0 {
		s.noteNoBody(fields)
	}
	// Each line is a field or goes on with one, so there is no error.
	header, _ := textproto.ReadHeader(bufio.NewReaderSize(bytes.NewReader(append(fields, "\r\n"...)), 256))
	return header, body
}

// tidied drops the obsolete space in front of a field's colon, which verifiers of signatures refuse.
func tidied(line []byte) []byte {
	name, _, _ := bytes.Cut(line, []byte(":"))
	if short := bytes.TrimRight(name, " \t"); len(short) < len(name) && fieldStart.Match(line) {
		return slices.Concat(short, line[len(name):])
	}
	return line
}

func isMboxLine(line, rest []byte) bool {
	return bytes.HasPrefix(line, []byte("From ")) && !fieldStart.Match(line) && fieldStart.Match(rest)
}

// isField reports whether line belongs to a header that has these fields so far, and notes why it does not.
func (s *structure) isField(line, fields []byte) bool {
	folded := fields != nil && (line[0] == ' ' || line[0] == '\t')
	switch {
	case len(fields)+len(line) > limits.MiB:
		s.note(Broken, "has a header of over %s", limits.Size(limits.MiB))
	case folded || fieldStart.Match(line):
		return true
	case fields == nil:
		s.note(Broken, "has no readable header in front of %.80q, so that line starts the body", line)
	default:
		s.note(Broken, "has no empty line between its header and %.80q, so that line starts the body", line)
	}
	return false
}

func (s *structure) noteNoBody(fields []byte) {
	if spelled := spelledLineEnd.Find(fields); spelled != nil {
		s.note(Broken, "has the characters %s in place of line ends, so all of it is header", spelled)
	} else {
		s.note(Odd, "has no body: no empty line follows its header")
	}
}

// Split returns the header of a message and the body after it, as Parse reads them.
func Split(source []byte) (textproto.Header, []byte) {
	return new(structure).splitHeader(source, true)
}
