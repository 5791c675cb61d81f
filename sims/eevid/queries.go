package eevid

import (
	"net/http"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	maxRecords     = 10_000
	maxDemoRecords = 5
	dateLayout     = "20060102"
)

// listing is jlist or jdemolist. Even an administrator's key lists only its own records.
type listing struct {
	most int
	full bool
}

func (l listing) serve(x *simkit.Exchange, who member) {
	start, badStart := time.Parse(dateLayout, x.Var("start"))
	end, badEnd := time.Parse(dateLayout, x.Var("end"))
	switch {
	case badStart != nil, badEnd != nil:
		badQuery(x, "the dates must be written YYYYMMDD, not %q and %q", x.Var("start"), x.Var("end"))
		return
	case start.After(end):
		badQuery(x, "the start date %s is after the end date %s", x.Var("start"), x.Var("end"))
		return
	}
	end = end.Add(clock.Day)
	var found []*message.Message
	x.World.Read(func(tx *sandbox.Tx) {
		for _, m := range tx.Messages.ByAccount(name, who.Email) {
			date := dateOf(m)
			if !date.Before(start) && date.Before(end) && (l.full || m.Mail.(*mail).status(m.Events) != confirmed) {
				found = append(found, m)
			}
		}
		found = newest(found, l.most)
	})
	sendRecords(x, found)
}

// newest takes messages that are oldest first, and returns copies that can be read without the world's lock.
func newest(found []*message.Message, most int) []*message.Message {
	slices.Reverse(found)
	slices.SortStableFunc(found, func(a, b *message.Message) int { return dateOf(b).Compare(dateOf(a)) })
	found = found[:min(len(found), most)]
	for i, m := range found {
		found[i] = new(*m)
	}
	return found
}

// noteTold takes copies of the messages whose records are in the reply. Only a failed one tells of a bounce for sure.
func noteTold(x *simkit.Exchange, messages ...*message.Message) {
	x.OnReceived(func(tx *sandbox.Tx) {
		for _, m := range messages {
			tx.ConfirmSend(m)
			if m.Mail.(*mail).status(m.Events) == failed {
				tx.Told(m, m.Events[len(m.Events)-1].Step)
			}
		}
	})
}

func sendRecords(x *simkit.Exchange, messages []*message.Message) {
	if err := simkit.SendArray(x, "", messages, recordOf, ""); err != nil {
		refuse(x, http.StatusInternalServerError, err.Error())
		return
	}
	noteTold(x, messages...)
}

func search(x *simkit.Exchange, who member) {
	field, value := x.Var("field"), x.Var("value")
	if fields := []string{"xfield", "eevid"}; !slices.Contains(fields, field) {
		badQuery(x, "%s", suggest.Unknown("search field", field, fields))
		return
	}
	settings := configOf(x.World)
	x.World.Read(func(tx *sandbox.Tx) {
		var visible []*message.Message
		var other string
		for _, owner := range settings.members() {
			found := lookUp(tx, owner.Email, field, value)
			if owner.user == who.user || who.Admin && owner.licence == who.licence {
				visible = append(visible, found...)
			} else if len(found) > 0 {
				other = owner.Email
			}
		}
		switch {
		case visible != nil && settings.Quirks.SearchAsArray:
			sendRecords(x, newest(visible, maxRecords))
		case visible != nil:
			slices.Reverse(visible) // among equals, MaxFunc takes the first
			latest := slices.MaxFunc(visible, func(a, b *message.Message) int { return a.At.Compare(b.At) })
			noteTold(x, new(*latest))
			x.JSON(http.StatusOK, recordOf(latest))
		case other != "":
			notYourRecord(x, other)
		default:
			recordNotFound(x, value)
		}
	})
}

func lookUp(tx *sandbox.Tx, email, field, value string) []*message.Message {
	if field == "xfield" {
		return tx.Messages.ByRef(name, email, value)
	}
	if m := tx.Messages.Get(value); m != nil && m.Vendor == name && m.Account == email {
		return []*message.Message{m}
	}
	return nil
}
