package sp247

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

// The document gives both.
const (
	keptAfterSubmission = 30 * clock.Day
	keptAfterExpiry     = 40 * clock.Day
)

const firstPollAfter = 5 * time.Minute

func status(x *simkit.Exchange, a *account) {
	if err := a.owns(x.Var("platformId"), x.Var("platformPartnerId")); err != nil {
		notYours(err).send(x)
		return
	}
	ref := x.Var("refId")
	var unknown bool
	var faulted []*journal.Request
	x.World.Read(func(tx *sandbox.Tx) {
		messages := tx.Messages.ByRef(name, a.Username, ref)
		if unknown = len(messages) == 0; unknown {
			faulted = tx.FaultedRequests(name)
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
		ml.notePoll(x, tx, m)
		x.OnReceived(func(tx *sandbox.Tx) { tx.ConfirmSend(m) })
		x.JSON(http.StatusOK, latestReport(x, m))
	})
	if !unknown {
		return
	}
	noSuchRef(x, fmt.Sprintf("no mail has the refId %q", ref))
	if slices.ContainsFunc(faulted, func(r *journal.Request) bool { return failedToSend(r, ref) }) {
		x.Entry.Findings = nil // the client rightly asks whether a send that failed has taken effect
	}
}

// failedToSend reports a send that took no effect, and had the refId or is too large for the journal to tell.
func failedToSend(r *journal.Request, ref string) bool {
	if r.Method != http.MethodPost || len(r.Messages) > 0 {
		return false
	}
	var items []envelope
	_, _ = wire.Decode(r.Body.Start, &items) // what cannot be read has no refId
	return r.Body.Size > len(r.Body.Start) ||
		slices.ContainsFunc(items, func(e envelope) bool { return e.RefID == ref })
}

func latestReport(x *simkit.Exchange, m *message.Message) deliveryReport {
	for _, e := range slices.Backward(m.Events) {
		if r, reported := resultOf(e.Step); reported {
			x.OnReceived(func(tx *sandbox.Tx) { tx.Told(m, e.Step) })
			return newReport(m, e, r)
		}
	}
	return newReport(m, message.Event{At: m.At}, queued.result())
}

// notePoll holds status requests to the advised pace, with one finding per mail at most.
// One whose reply is lost does not count. Nor does the first after a send whose reply was lost,
// which only asks whether LINK has the mail.
func (ml *mail) notePoll(x *simkit.Exchange, tx *sandbox.Tx, m *message.Message) {
	now := tx.Clock.Now()
	x.OnReceived(func(*sandbox.Tx) { ml.polled = now })
	if ml.polled.IsZero() && tx.SenderInDoubt(m) {
		return
	}
	since, pause := ml.polled, 12*time.Hour
	switch age := ml.polled.Sub(ml.start); {
	case age < firstPollAfter: // there has been none, or only that first one
		since, pause = ml.start, firstPollAfter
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
}
