package contract_test

import (
	"encoding/base64"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"strings"
	"testing"
)

// parsedMail is a mail as the standard library reads it, which is not the library that wrote it.
type parsedMail struct {
	header    mail.Header
	structure string   // such as "mixed(alternative(text/plain text/html) application/pdf)"
	leaves    []string // decoded
}

func readMail(t *testing.T, source string) parsedMail {
	t.Helper()
	for line := range strings.SplitSeq(source, "\r\n") {
		if len(line) > 998 || strings.ContainsAny(line, "\r\n") {
			t.Fatalf("a line of the mail is too long or has a bare line end: %.200q", line)
		}
	}
	m, err := mail.ReadMessage(strings.NewReader(source))
	noError(t, err)
	p := parsedMail{header: m.Header}
	p.structure = p.walk(t, textproto.MIMEHeader(m.Header), m.Body)
	return p
}

func (p *parsedMail) walk(t *testing.T, header textproto.MIMEHeader, body io.Reader) string {
	media, params, _ := mime.ParseMediaType(header.Get("Content-Type"))
	subtype, isMultipart := strings.CutPrefix(media, "multipart/")
	if !isMultipart {
		switch header.Get("Content-Transfer-Encoding") {
		case "base64":
			body = base64.NewDecoder(base64.StdEncoding, body)
		case "quoted-printable":
			body = quotedprintable.NewReader(body)
		}
		p.leaves = append(p.leaves, string(must(io.ReadAll(body))))
		return media
	}
	var children []string
	for parts := multipart.NewReader(body, params["boundary"]); ; {
		part, err := parts.NextRawPart()
		if err == io.EOF { // a wrapped EOF is a missing closing boundary
			return subtype + "(" + strings.Join(children, " ") + ")"
		}
		noError(t, err)
		children = append(children, p.walk(t, part.Header, part))
	}
}

func (p parsedMail) subject() string {
	return must(new(mime.WordDecoder).DecodeHeader(p.header.Get("Subject")))
}

func (p parsedMail) party(name string) mail.Address { return *must(p.header.AddressList(name))[0] }
