package eevid

import (
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit"
)

func tour() simkit.Tour { return simkit.Tour{About: tourSend, Attaches: true} }

// tourSend changes the sender, since that is what finds the account.
func tourSend(w *sandbox.World, mail simkit.TourMail) simkit.Sample {
	mail.From.Address = configOf(w).Users[0].Email
	mail.Fields = []mimemsg.Field{{Name: sourceIDHeader, Value: mail.ID}}
	return simkit.Sample{MailFrom: mail.From.Address, Body: mail.Bytes()}
}
