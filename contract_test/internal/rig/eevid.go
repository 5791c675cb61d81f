package rig

import (
	"net/smtp"
	"strings"
)

const PlainMail = "Subject: s\r\n\r\nbody\r\n"

func (r *Rig) Srv(path string) Reply {
	r.T.Helper()
	return r.Do("GET", "/srv/"+path, "")
}

func (r *Rig) JList(suffix string) Reply {
	r.T.Helper()
	return r.Srv("jlist/" + r.Login.EevidKey + "/19700101/21991231" + suffix)
}

// DialSMTP is a client that does not ask for STARTTLS.
func (r *Rig) DialSMTP() (*smtp.Client, error) {
	c, err := smtp.Dial(r.SMTPAddr)
	if err == nil {
		r.T.Cleanup(func() { _ = c.Close() })
	}
	return c, err
}

func Transact(c *smtp.Client, from, source string, to ...string) error {
	if err := c.Mail(from); err != nil {
		return err
	}
	for _, recipient := range to {
		if err := c.Rcpt(recipient); err != nil {
			return err
		}
	}
	w, err := c.Data()
	if err != nil {
		return err
	}
	if _, err := w.Write([]byte(source)); err != nil {
		return err
	}
	return w.Close()
}

func (r *Rig) TryMail(from, source string, to ...string) error {
	c, err := r.DialSMTP()
	if err != nil {
		return err
	}
	defer c.Close()
	return Transact(c, from, source, to...)
}

// Mail sends from the rig's user, with the recipient's local part, less its hyphens, as the source id.
func (r *Rig) Mail(to string) {
	r.T.Helper()
	local, _, _ := strings.Cut(strings.ReplaceAll(to, "-", ""), "@")
	NoError(r.T, r.TryMail(r.Login.EevidEmail, "Subject: Test 1\r\nX-eEvid-SourceID: "+local+"\r\n\r\nHello\r\n", to))
}
