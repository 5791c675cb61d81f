package explore

import "fmt"

// channel is a way in which an app and a vendor meet.
type channel string

const (
	overHTTP     channel = "HTTP"
	overSMTP     channel = "SMTP"
	overSFTP     channel = "SFTP"
	overCallback channel = "callback"
	asMail       channel = "mail" // each recipient's, however it was sent
)

// The names of SFTP's sites. A transfer is an upload or a download.
const (
	atLogin    = "login"
	atTransfer = "transfer"
	atUpload   = "upload"
)

// site is what a fault's conditions pick: an operation, a stage, an event, or a vendor's mails.
type site struct {
	channel      channel
	vendor, name string
}

func (s site) String() string {
	switch s.channel {
	case overHTTP:
		return s.vendor + " " + s.name
	case asMail:
		return s.vendor + " mail"
	case overCallback:
		return s.vendor + " " + s.name + " callback"
	}
	return s.vendor + " " + string(s.channel) + " " + s.name
}

// point is the nth time, from 1, that a sandbox comes to a site.
// A fault there strikes in each sandbox that gets so far.
type point struct {
	site
	nth int
}

func (p point) String() string { return fmt.Sprintf("%s #%d", p.site, p.nth) }

// trait is what a point needs for some failures to mean anything.
type trait uint8

const (
	answered    trait = 1 << iota // a receiver has answered the callback, or one about the mail
	signed                        // the callback has a signature
	overtakable                   // another callback follows it
	refusable                     // the vendor can refuse the mail's recipient
)

// touch is a point that a run has come to.
type touch struct {
	point
	traits trait
	late   bool // after the last fault had struck
}
