package mimemsg

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/emersion/go-message"
	"github.com/emersion/go-message/textproto"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// Parsed is as much of a message as can be read.
type Parsed struct {
	Header  textproto.Header
	Subject string
	HTML    string
	Text    string
	Parts   []Part // everything but the first HTML and the first plain body
	Broken  error  // the first fault in its structure

	entities int
}

// ReadHeader reads the header of a message, and returns the body after it.
func ReadHeader(source io.Reader) (textproto.Header, io.Reader, error) {
	bounded := &io.LimitedReader{R: source, N: limits.MiB}
	rest := bufio.NewReader(bounded)
	header, err := textproto.ReadHeader(rest)
	if bounded.N == 0 {
		return header, rest, fmt.Errorf("the header is over %s", limits.Size(limits.MiB))
	}
	if errors.Is(err, io.EOF) { // a header and no body
		err = nil
	}
	return header, io.MultiReader(rest, source), err
}

// Parse reads a message. It never fails: what it cannot read is in Broken.
func Parse(source []byte) *Parsed {
	header, body, err := ReadHeader(bytes.NewReader(source))
	p := &Parsed{Header: header, Subject: DecodeText(header.Get("Subject"))}
	p.note(err)
	p.walk(header, body, 0)
	return p
}

func (p *Parsed) note(err error) {
	if p.Broken == nil {
		p.Broken = err
	}
}

func (p *Parsed) walk(header textproto.Header, body io.Reader, depth int) {
	media, params := mediaType(header.Get("Content-Type"))
	if !strings.HasPrefix(media, "multipart/") {
		p.leaf(header, body)
		return
	}
	switch {
	case depth >= limits.MIMEDepth:
		p.note(fmt.Errorf("its parts are nested more than %d deep", limits.MIMEDepth))
		return
	case params["boundary"] == "":
		p.note(fmt.Errorf("%s has no boundary", media))
		return
	}
	parts := textproto.NewMultipartReader(body, params["boundary"])
	for n := 0; ; n++ {
		part, err := parts.NextPart()
		p.entities++
		if p.entities > limits.MIMEParts {
			err = fmt.Errorf("it has more than %d parts", limits.MIMEParts)
		}
		if err == io.EOF && n > 0 { //nolint:errorlint // only a bare EOF is the closing boundary
			return
		} else if err != nil {
			p.note(fmt.Errorf("%s with the boundary %q is malformed: %w", media, params["boundary"], err))
			return
		}
		p.walk(part.Header, part, depth+1)
	}
}

func (p *Parsed) leaf(header textproto.Header, body io.Reader) {
	part, charset, isBody := describe(header)
	var err error
	if part.Data, err = decodeBody(header, body); err != nil {
		p.note(fmt.Errorf("its %s part cannot be decoded: %w", part.Type, err))
	}
	switch {
	case isBody && part.Type == "text/html" && p.HTML == "":
		p.HTML = ToUTF8(part.Data, charset)
	case isBody && part.Type == "text/plain" && p.Text == "":
		p.Text = ToUTF8(part.Data, charset)
	default:
		p.Parts = append(p.Parts, part)
	}
}

// describe reads what a leaf's header says of it.
func describe(header textproto.Header) (part Part, charset string, isBody bool) {
	media, params := mediaType(header.Get("Content-Type"))
	disposition, details := mediaType(header.Get("Content-Disposition"))
	part = Part{
		Type:      cmp.Or(media, "text/plain"),
		Name:      DecodeText(cmp.Or(details["filename"], params["name"])),
		ContentID: strings.Trim(header.Get("Content-Id"), "<> "),
	}
	part.Inline = disposition != "attachment" && part.ContentID != ""
	return part, params["charset"], disposition != "attachment" && part.Name == ""
}

// decodeBody undoes the transfer encoding alone, so that a file keeps its bytes.
func decodeBody(header textproto.Header, body io.Reader) ([]byte, error) {
	var transfer message.Header
	transfer.Set("Content-Transfer-Encoding", token(header.Get("Content-Transfer-Encoding")))
	entity, unknown := message.New(transfer, body)
	data, err := io.ReadAll(entity.Body)
	return data, errors.Join(unknown, err)
}
