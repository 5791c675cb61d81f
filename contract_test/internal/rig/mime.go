package rig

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

// ParsedMail is a mail as the standard library reads it, which is not the library that wrote it.
type ParsedMail struct {
	Header    mail.Header
	Structure string   // such as "mixed(alternative(text/plain text/html) application/pdf)"
	Leaves    []string // decoded
}

func ReadMail(t *testing.T, source string) ParsedMail {
	t.Helper()
	for line := range strings.SplitSeq(source, "\r\n") {
		if len(line) > 998 || strings.ContainsAny(line, "\r\n") {
			t.Fatalf("a line of the mail is too long or has a bare line end: %.200q", line)
		}
	}
	m, err := mail.ReadMessage(strings.NewReader(source))
	NoError(t, err)
	p := ParsedMail{Header: m.Header}
	p.Structure = p.walk(t, textproto.MIMEHeader(m.Header), m.Body)
	return p
}

func (p *ParsedMail) walk(t *testing.T, header textproto.MIMEHeader, body io.Reader) string {
	media, params, _ := mime.ParseMediaType(header.Get("Content-Type"))
	subtype, isMultipart := strings.CutPrefix(media, "multipart/")
	if !isMultipart {
		switch header.Get("Content-Transfer-Encoding") {
		case "base64":
			body = base64.NewDecoder(base64.StdEncoding, body)
		case "quoted-printable":
			body = quotedprintable.NewReader(body)
		}
		p.Leaves = append(p.Leaves, string(Must(io.ReadAll(body))))
		return media
	}
	var children []string
	for parts := multipart.NewReader(body, params["boundary"]); ; {
		part, err := parts.NextRawPart()
		if err == io.EOF { // a wrapped EOF is a missing closing boundary
			return subtype + "(" + strings.Join(children, " ") + ")"
		}
		NoError(t, err)
		children = append(children, p.walk(t, part.Header, part))
	}
}

func (p ParsedMail) Subject() string {
	return Must(new(mime.WordDecoder).DecodeHeader(p.Header.Get("Subject")))
}

func (p ParsedMail) Party(name string) mail.Address { return *Must(p.Header.AddressList(name))[0] }
