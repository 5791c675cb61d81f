package everest

import (
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

func tour() simkit.Tour { return simkit.Tour{About: tourEvents, Once: tourMistake} }

func tourEvents(w *sandbox.World, mail simkit.TourMail) simkit.Sample {
	now, id := mail.Date.UnixMilli(), mail.ID+"@"+sandbox.TourDomain
	events := []fields{{
		Event: "created", EventTime: &now, SendTime: &now, MessageID: id, Subject: mail.Subject, IP: "192.0.2.1",
		From: mail.From.Address, To: mail.To.Address, SMTPFrom: mail.From.Address, SMTPTo: mail.To.Address,
	}}
	for _, event := range map[mailbox.Action][]string{
		mailbox.Deliver: {"delivered"}, mailbox.Defer: {"deferred"}, mailbox.Bounce: {"bounced"},
		mailbox.Open: {"delivered", "read"}, mailbox.Click: {"delivered", "read", "click"},
		mailbox.Complain: {"delivered", "complained"}, mailbox.Unsubscribe: {"delivered", "unsubscribed"},
	}[mail.Fate] {
		events = append(events, fields{Event: event, EventTime: &now, MessageID: id})
	}
	return posting(w, events)
}

// tourMistake has another service's name for read, which Everest discards in silence.
func tourMistake(w *sandbox.World) []simkit.Sample {
	return []simkit.Sample{posting(w, []fields{{Event: "opened", MessageID: "welcome@" + sandbox.TourDomain}})}
}

func posting(w *sandbox.World, events []fields) simkit.Sample {
	s := sample(w, "")
	s.Body = wire.JSON(events)
	return s
}
