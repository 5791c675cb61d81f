package eevid

import (
	"slices"

	"github.com/emersion/go-smtp"
)

// objection is the reply to a command that cannot be given now, or nil.
// The order is that of RFC 5321, with RFC 4954 for AUTH, RFC 3207 for STARTTLS and RFC 3030 for BDAT.
func (s *session) objection(r request) *smtp.SMTPError {
	is := func(verbs ...string) bool { return slices.Contains(verbs, r.verb) }
	for _, check := range []struct {
		fails bool
		reply *smtp.SMTPError
	}{
		{!r.known(), errUnknownCommand},
		{is("DATA", "RSET", "QUIT", "STARTTLS") && r.argument != "", errNoArgument},
		{is("STARTTLS") && s.client.secure(), errSecureAlready},
		{is("STARTTLS") && s.STARTTLS == nil, errNoSTARTTLS},
		{is("AUTH", "MAIL", "RCPT", "DATA", "BDAT") && !s.introduced, errNoHello},
		{is("AUTH") && s.login != nil, errLoggedIn},
		{is("AUTH", "MAIL", "STARTTLS") && s.mail.open, errInTransaction},
		{is("RCPT", "DATA", "BDAT") && !s.mail.open, errNoSender},
		{is("DATA", "BDAT") && s.mail.recipients == nil, errNoRecipient},
		{is("RCPT", "DATA") && s.mail.content != nil, errInChunks},
	} {
		if check.fails {
			return check.reply
		}
	}
	return nil
}
