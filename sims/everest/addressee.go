package everest

import (
	"net/mail"
	"strings"
)

// addressee is whom an event is about, without display names, brackets and capitals. Either part can be empty.
type addressee struct{ smtpTo, to string }

func addresseeOf(f *fields) addressee { return addressee{bareAddress(f.SMTPTo), bareAddress(f.To)} }

// bareAddress leaves a text whole that is not one address, such as a To header with several.
func bareAddress(text string) string {
	parsed, err := mail.ParseAddress(text)
	if err == nil {
		text = parsed.Address
	}
	return strings.ToLower(text)
}

// likeness is how sure it is that two addressees are one person.
type likeness int

const (
	different likeness = iota
	possible           // nothing speaks for it or against it
	sameHeader
	sameEnvelope
)

// likeness trusts the envelope before the header, which a mail's copies can share.
func (a addressee) likeness(b addressee) likeness {
	switch {
	case same(a.smtpTo, b.smtpTo):
		return sameEnvelope
	case a.smtpTo != "" && b.smtpTo != "":
		return different
	case same(a.to, b.to), same(a.to, b.smtpTo), same(a.smtpTo, b.to):
		return sameHeader
	case a.to != "" && b.to != "":
		return different
	}
	return possible
}

func same(a, b string) bool { return a != "" && a == b }
