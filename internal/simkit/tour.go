package simkit

import (
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// Tour is a vendor's part in the traffic that fills every view of the dashboard.
type Tour struct {
	// About is a request that sends the mail, or at a vendor that sends none, is about it.
	About func(w *sandbox.World, mail TourMail) Sample
	// Once, if there is one, does what a tour needs only once, and returns the requests for that.
	Once func(w *sandbox.World) []Sample
	// Attaches says that About sends a mail's attachments too.
	Attaches bool
}

// TourMail is a mail with a plain body and then an HTML one.
type TourMail struct {
	mimemsg.Mail
	Fate mailbox.Action // the most telling step that its recipient's built-in mailbox has
}
