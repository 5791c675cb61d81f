// Package mimemsg writes and reads MIME messages. What it writes is always
// valid and always the same for the same input, and no text can become a header.
package mimemsg

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"mime"
	"slices"
	"strings"
	"time"

	"github.com/emersion/go-message"

	"github.com/mockmail/mockmail/internal/mail/address"
)

// Mail is a message to be written.
type Mail struct {
	From, To Party
	Subject  string
	Date     time.Time
	ID       string // the Message-ID, without its domain
	Fields   []Field
	Bodies   []Part // alternatives, the least preferred first
	Parts    []Part // inline ones and attachments
	Report   string // makes it a multipart/report of this type, with Parts as its later parts
}

// Field is a header.
type Field struct{ Name, Value string }

// Part is a body, an inline file or an attachment.
type Part struct {
	Type      string
	Name      string
	ContentID string
	Inline    bool
	Data      []byte
}

// Text is a plain body.
func Text(text string) Part { return Part{Type: "text/plain", Data: []byte(text)} }

// HTML is an HTML body.
func HTML(document string) Part { return Part{Type: "text/html", Data: []byte(document)} }

// node is a leaf, or a multipart of children.
type node struct {
	header   message.Header
	data     []byte
	children []node
}

// Bytes writes the message.
func (m Mail) Bytes() []byte {
	root := m.tree()
	fields := append([]Field{
		{"From", m.From.Header()},
		{"To", m.To.Header()},
		{"Subject", EncodeText(m.Subject)},
		{"Date", m.Date.Format(time.RFC1123Z)},
		{"Message-ID", MessageID(m.ID, m.From.Address)},
	}, m.Fields...)
	// The writer would take this field out of a multipart's own header.
	if slices.ContainsFunc(m.Parts, func(p Part) bool { return isEightBit(p.Type) }) {
		fields = append(fields, Field{"Content-Transfer-Encoding", "8bit"})
	}
	var out bytes.Buffer
	out.Write(Header(fields))
	w, err := message.CreateWriter(&out, root.header)
	if err == nil {
		err = root.write(w)
	}
	if err != nil {
		panic(err) // every header is ours and a buffer takes every write
	}
	return out.Bytes()
}

// MessageID is the header's value for a vendor's id, at the sender's domain.
func MessageID(id, from string) string {
	_, domain := address.Split(from)
	return "<" + id + "@" + address.ASCIIDomain(domain) + ">"
}

func (m Mail) tree() node {
	var bodies, inline, attached []node
	for _, p := range m.Bodies {
		bodies = append(bodies, leaf(p, ""))
	}
	for _, p := range m.Parts {
		switch {
		case m.Report != "":
			attached = append(attached, leaf(p, ""))
		case p.Inline:
			inline = append(inline, leaf(p, "inline"))
		default:
			attached = append(attached, leaf(p, "attachment"))
		}
	}
	if bodies == nil {
		bodies = []node{leaf(Text(""), "")}
	}
	root := m.group("alternative", bodies, map[string]string{})
	rootType, _, _ := root.header.ContentType()
	root = m.group("related", append([]node{root}, inline...), map[string]string{"type": rootType})
	if m.Report != "" {
		return m.group("report", append([]node{root}, attached...), map[string]string{"report-type": m.Report})
	}
	return m.group("mixed", append([]node{root}, attached...), map[string]string{})
}

func (m Mail) group(subtype string, children []node, params map[string]string) node {
	if len(children) == 1 {
		return children[0]
	}
	// "=_" can occur in neither quoted-printable nor base64.
	params["boundary"] = fmt.Sprintf("=_%.12x", sha256.Sum256([]byte(subtype+m.ID)))
	n := node{children: children}
	n.header.Set("Content-Type", mime.FormatMediaType("multipart/"+subtype, params))
	return n
}

func leaf(p Part, disposition string) node {
	n := node{data: p.Data}
	params, encoding := map[string]string{}, "base64"
	switch {
	case disposition != "":
		n.header.Set("Content-Disposition", fileHeader(disposition, p.Name))
	case isEightBit(p.Type):
		encoding = "8bit"
	case p.Type == statusType, p.Type == headersType && isClean(p.Data):
		encoding = "7bit"
	case strings.HasPrefix(p.Type, "text/"):
		params["charset"], encoding = "utf-8", "quoted-printable"
	}
	if p.ContentID != "" {
		n.header.Set("Content-ID", "<"+OneLine(p.ContentID)+">")
	}
	n.header.Set("Content-Transfer-Encoding", encoding)
	n.header.Set("Content-Type", cmp.Or(mime.FormatMediaType(p.Type, params), "application/octet-stream"))
	return n
}

func (n node) write(w *message.Writer) error {
	if _, err := io.Copy(w, bytes.NewReader(n.data)); err != nil {
		return err
	}
	for _, child := range n.children {
		part, err := w.CreatePart(child.header)
		if err != nil {
			return err
		}
		if err := child.write(part); err != nil {
			return err
		}
	}
	return w.Close()
}
