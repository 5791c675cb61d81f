package qas

import (
	"fmt"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

func (s *simulator) tour() simkit.Tour {
	return simkit.Tour{
		About: func(w *sandbox.World, mail simkit.TourMail) simkit.Sample { return sample(w, mail.To.Address) },
		Once:  s.tourBatch,
	}
}

// tourBatch uploads a file as the control API does. The journal has the outcome, also of one that fails.
func (s *simulator) tourBatch(w *sandbox.World) []simkit.Sample {
	csv := []byte("email\r\n")
	for i, box := range []string{"bounce", "bounce", "full", "late-bounce", "stuck", "disposable", "spamtrap"} {
		csv = fmt.Appendf(csv, "%s+%d@mockmail.test\r\ncustomer%d@example.com\r\n", box, i, i)
	}
	var file string
	w.Read(func(tx *sandbox.Tx) { file = "tour-" + tx.IDs("samples").Hex(3) + ".csv" })
	settings, entry := configOf(w), newEntry("put", "/"+incoming+"/"+file)
	entry.Account = settings.Username
	u, err := s.beginUpload(w, settings.byUser(settings.Username), file, entry)
	if err != nil {
		entry.Outcome = outcomeOf(err)
		w.Do(func(tx *sandbox.Tx) { tx.Record(entry) })
		return nil
	}
	if _, err := u.WriteAt(csv, 0); err != nil {
		u.TransferError(err)
	}
	_ = u.Close()
	return nil
}
