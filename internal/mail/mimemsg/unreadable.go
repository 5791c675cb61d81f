package mimemsg

import "strings"

// checkPart notes a part that holds the mail's text in a form that is not read.
func (s *structure) checkPart(e *entity) {
	isText := strings.HasPrefix(e.media, "text/") && !e.attachment && e.name == ""
	isWrapped := e == s.root && strings.HasPrefix(e.media, "message/")
	switch {
	case e.media == "application/pgp-encrypted":
		s.note(Unreadable, "is encrypted with PGP")
	case s.hasBody:
	case isText, isWrapped, e.media == "application/ms-tnef", e.media == "application/vnd.ms-tnef":
		s.note(Unreadable, "has a %s part, and no body in plain text or HTML", e.media)
	}
}

// checkBody notes a body that PGP has encrypted in place.
func (s *structure) checkBody(body Body) {
	if strings.Contains(body.Text, "-----BEGIN PGP MESSAGE-----") {
		s.note(Unreadable, "is encrypted with PGP")
	}
}
