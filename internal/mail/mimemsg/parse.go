package mimemsg

import (
	"slices"
	"strings"

	"github.com/emersion/go-message/textproto"
)

// Parsed is a message as a mail program would show it.
type Parsed struct {
	Header  textproto.Header
	Subject string
	HTML    string // its HTML bodies, joined
	Text    string // its plain bodies, joined; also those that are an alternative to HTML
	Shown   []Body // what the reader sees, from the top
	Parts   []Part // everything else
	Flaws   Flaws

	Alternative []Body // the plain bodies that stand in for HTML
	Signed      bool   // Open has taken content out of an opaque signature
}

// Body is HTML or plain text.
type Body struct {
	IsHTML bool
	Text   string

	Flowed      bool // format=flowed: a line that ends in a space goes on in the next
	DeleteSpace bool // delsp=yes: that space is no part of the text
}

// role is what becomes of a leaf.
type role int

const (
	shown     role = iota
	secondary      // the plain alternative to HTML
	attached
)

// Parse reads a message as a vendor does, for which an opaque S/MIME signature is a file like any other.
// It never fails and drops nothing: what is wrong with the message is in Flaws.
func Parse(source []byte) *Parsed { return parse(source, false) }

// Open is Parse with the content of opaque S/MIME signatures, which a mail program shows.
func Open(source []byte) *Parsed { return parse(source, true) }

func parse(source []byte, withSigned bool) *Parsed {
	s := readStructure(source)
	s.signedRoom = &signedRoom{bytes: signedBytes, layers: signedLayers}
	p := &Parsed{Header: s.root.header, Subject: s.subject()}
	var html, text []string
	s.collect(p, withSigned, func(body Body) {
		if body.IsHTML {
			html = append(html, body.Text)
		} else {
			text = append(text, body.Text)
		}
	})
	if !s.binary {
		s.checkLines(s.source)
	}
	p.HTML, p.Text, p.Flaws = joined(html), joined(text), s.Flaws
	return p
}

// collect adds the leaves to p, and passes each body to found, in order.
func (s *structure) collect(p *Parsed, withSigned bool, found func(Body)) {
	s.root.walk(shown, func(e *entity, r role) {
		if r == attached {
			part := s.part(e)
			p.Parts = append(p.Parts, part)
			s.checkPart(e)
			if e.isSMIME(e == s.root) {
				s.readSigned(e, part.Data, func(content *structure) {
					if withSigned {
						p.Signed = true
						content.collect(p, true, found)
					} else { // for its flaws alone
						content.collect(new(Parsed), false, func(Body) {})
					}
				})
			}
			return
		}
		body := s.body(e)
		s.checkBody(body)
		found(body)
		if r == shown {
			p.Shown = append(p.Shown, body)
		} else {
			p.Alternative = append(p.Alternative, body)
		}
	})
}

func joined(bodies []string) string {
	return strings.Join(slices.DeleteFunc(bodies, func(text string) bool { return text == "" }), "\r\n")
}

// Subject is that of Parse, with no part decoded.
func Subject(source []byte) string { return readStructure(source).subject() }

func (s *structure) subject() string {
	return s.decodeText(s.root.header.Get("Subject"), s.charset, "a subject")
}

// walk visits the leaves, in order.
func (e *entity) walk(r role, visit func(*entity, role)) {
	if e.children == nil {
		if !e.isBody() {
			r = attached
		}
		visit(e, r)
		return
	}
	for i, own := range e.roles() {
		e.children[i].walk(max(r, own), visit)
	}
}

// roles has a role for each child.
func (e *entity) roles() []role {
	roles := make([]role, len(e.children))
	switch e.media {
	case "multipart/alternative": // the last is the best
		html, plain := false, false
		for i, child := range slices.Backward(e.children) {
			switch hasHTML := child.has("text/html"); {
			case hasHTML && !html:
				html = true
			case !hasHTML && !plain && child.has("text/plain"):
				plain = true
				if e.has("text/html") {
					roles[i] = secondary
				}
			default:
				roles[i] = attached
			}
		}
	case "multipart/related": // what the root refers to by its id is not shown by itself
		start := strings.Trim(e.params["start"], "<> ")
		root := max(0, slices.IndexFunc(e.children, func(c *entity) bool {
			return start != "" && c.contentID() == start
		}))
		refers := e.children[root].has("text/html")
		for i, child := range e.children {
			if refers && i != root && child.contentID() != "" {
				roles[i] = attached
			}
		}
	}
	return roles
}

// has reports whether e is, or holds, a body of a media type.
func (e *entity) has(media string) bool {
	return e.media == media && e.isBody() ||
		slices.ContainsFunc(e.children, func(child *entity) bool { return child.has(media) })
}

func (e *entity) isBody() bool {
	return (e.media == "text/plain" || e.media == "text/html") && !e.attachment && e.name == ""
}

func (e *entity) contentID() string { return strings.Trim(e.header.Get("Content-Id"), "<> ") }

func (s *structure) body(e *entity) Body {
	data := e.content(&s.Flaws)
	return Body{
		IsHTML:      e.media == "text/html",
		Text:        s.toUTF8(data, CharsetOf(data, e.media, e.params["charset"]), "a body"),
		Flowed:      strings.EqualFold(e.params["format"], "flowed"),
		DeleteSpace: strings.EqualFold(e.params["delsp"], "yes"),
	}
}

func (s *structure) part(e *entity) Part {
	return Part{
		Type: e.media, Name: s.decodeText(e.name, s.charset, "a file name"), ContentID: e.contentID(),
		Inline: !e.attachment && e.contentID() != "", Data: e.content(&s.Flaws),
	}
}
