package sp247

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

// The document gives both.
const (
	keptAfterSubmission = 30 * clock.Day
	keptAfterExpiry     = 40 * clock.Day
)

func status(x *simkit.Exchange, a *account) {
	if err := a.owns(x.Var("platformId"), x.Var("platformPartnerId")); err != nil {
		notYours(err).send(x)
		return
	}
	ref := x.Var("refId")
	x.World.Read(func(tx *sandbox.Tx) {
		messages := tx.Messages.ByRef(name, a.Username, ref)
		if len(messages) == 0 {
			noSuchRef(x, fmt.Sprintf("no mail has the refId %q", ref))
			return
		}
		m := messages[len(messages)-1]
		ml := m.Mail.(*mail)
		purge := m.At.Add(keptAfterSubmission)
		if configOf(tx).Quirks.KeepAfterExpiry {
			purge = ml.expires.Add(keptAfterExpiry)
		}
		if tx.Clock.Now().After(purge) {
			noSuchRef(x, fmt.Sprintf("the status of %q was purged at %s", ref, purge.Format(time.RFC3339)))
			return
		}
		ml.notePoll(x, m, tx.Clock.Now())
		x.JSON(http.StatusOK, latestReport(tx, m))
	})
}

func latestReport(tx *sandbox.Tx, m *message.Message) deliveryReport {
	for _, e := range slices.Backward(m.Events) {
		if r, reported := resultOf(e.Step); reported {
			tx.Told(m, e.Step)
			return newReport(m, e, r)
		}
	}
	return newReport(m, message.Event{At: m.At}, queued.result())
}

// notePoll holds status requests to the advised pace, with one finding per mail at most.
func (ml *mail) notePoll(x *simkit.Exchange, m *message.Message, now time.Time) {
	since, pause := ml.polled, 12*time.Hour
	switch age := ml.polled.Sub(ml.start); {
	case ml.polled.IsZero():
		since, pause = ml.start, 5*time.Minute
	case age < time.Hour:
		pause = 10 * time.Minute
	case age < clock.Day:
		pause = time.Hour
	}
	if earliest := since.Add(pause); now.Before(earliest) && !ml.warned {
		f := pollTooFast.Found("the status of %q was asked for %s sooner than LINK advises",
			m.Ref, clock.Duration(earliest.Sub(now).Round(time.Second)))
		f.MessageID, ml.warned = m.ID, true
		x.Find(f)
	}
	ml.polled = now
}
