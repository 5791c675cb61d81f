package surenotify

import (
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

func tour() simkit.Tour { return simkit.Tour{About: tourSend, Once: tourMistake} }

func tourSend(w *sandbox.World, mail simkit.TourMail) simkit.Sample {
	s := sample(w, mail.To.Address)
	s.Body = wire.JSON(sendRequest{
		Subject: mail.Subject, FromName: mail.From.Name, FromAddress: mail.From.Address,
		Content: string(mail.Bodies[1].Data), Recipients: []recipient{{Address: &mail.To.Address}},
	})
	return s
}

// tourMistake is answered with 200 and sends nothing, which only a finding makes plain.
func tourMistake(w *sandbox.World) []simkit.Sample {
	return []simkit.Sample{sample(w, "customer.example.com")}
}
