package eevid

import (
	"cmp"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
)

func (s *session) AuthMechanisms() []string { return []string{sasl.Plain, sasl.Login} }

func (s *session) Auth(mechanism string) (sasl.Server, error) {
	switch mechanism {
	case sasl.Plain:
		return sasl.NewPlainServer(func(_, user, password string) error { return s.signIn(user, password) }), nil
	case sasl.Login:
		return &loginServer{signIn: s.signIn}, nil
	}
	return nil, smtp.ErrAuthUnknownMechanism
}

func (s *session) signIn(email, password string) error {
	user, who := s.findUser(email)
	c := s.command(user, fault.AtAuth, email)
	err := s.run(c, &s.mail, nil, func() error {
		switch {
		case user == nil:
			return c.refuse(smtp.ErrAuthFailed,
				journal.BadCredentials.Found("there is no user %q; the SMTP user name is the address", email))
		case who.Password == "" || who.Password != password:
			return c.refuse(smtp.ErrAuthFailed, journal.BadCredentials.Found("the SMTP password of %q is wrong", email))
		}
		s.login = user
		return nil
	})
	// Success goes out as an error too. Otherwise go-smtp would remember it, and refuse AUTH after STARTTLS.
	return cmp.Or[error](err, smtpError(235, smtp.EnhancedCode{2, 7, 0}, "Authentication succeeded"))
}

// loginServer is the LOGIN mechanism, of which go-sasl has only the client.
type loginServer struct {
	signIn func(user, password string) error
	user   []byte
}

func (l *loginServer) Next(response []byte) (challenge []byte, done bool, err error) {
	switch {
	case response == nil && l.user == nil:
		return []byte("Username:"), false, nil
	case l.user == nil:
		l.user = response
		return []byte("Password:"), false, nil
	}
	return nil, true, l.signIn(string(l.user), string(response))
}
