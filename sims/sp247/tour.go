package sp247

import (
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

func tour() simkit.Tour { return simkit.Tour{About: tourSend, Attaches: true} }

func tourSend(w *sandbox.World, mail simkit.TourMail) simkit.Sample {
	a, s := configOf(w).account, sample(w, mail.To.Address)
	s.Body = wire.JSON([]sendItem{{
		envelope: envelope{
			FromAddress: mail.From.Address, ToAddress: mail.To.Address, RefID: mail.ID,
			PlatformID: a.PlatformID, PartnerID: a.PartnerID, GateIDs: a.gateIDs()[:min(1, len(a.Gates))],
			Custom: map[string]string{paramBaseLinkURL: w.HomeURL()},
		},
		Data: string(mail.Bytes()),
	}})
	return s
}
