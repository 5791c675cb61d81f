package everest

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/mail"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

func ingest(x *simkit.Exchange) {
	settings := configOf(x.World)
	a := settings.find(x.Var("integrationKey"))
	if a == nil {
		unknownKey(x, x.Var("integrationKey"))
		return
	}
	x.Entry.Account = a.IntegrationKey
	if a.Token != "" && x.Request.Header.Get("Authorization") != "Bearer "+a.Token {
		badToken(x)
		return
	}
	batch, err := splitBatch(x)
	if errors.Is(err, wire.ErrTooManyValues) { // our limit, which must not pass for Everest's silence
		x.Find(journal.OverLimit.Found("%v", err))
		refuse(x, http.StatusRequestEntityTooLarge, "")
		return
	}
	var losses []loss
	if err != nil {
		losses = []loss{{Scope: "body", Reason: err.Error()}}
	}
	readings := make([]reading, len(batch))
	for i, raw := range batch {
		readings[i] = readEvent(i, raw)
		losses = append(losses, readings[i].losses...)
	}
	x.World.Do(func(tx *sandbox.Tx) {
		st, now := open(tx), tx.Clock.Now()
		check := inspection{x: x, quality: &st.quality, told: map[string]bool{}, meant: map[string]string{}}
		for i, r := range readings {
			check.before(i, r)
			if r.fields != nil {
				check.after(i, st.add(a.IntegrationKey, r.fields, len(batch[i]), now))
			}
		}
		for _, l := range losses {
			st.discard(a.IntegrationKey, l, now)
			x.Find(discarded.Found("%s", l))
		}
	})
	if losses != nil && settings.Quirks.ReportDiscards {
		x.JSON(http.StatusBadRequest, discardsReply{losses})
		return
	}
	x.Send(http.StatusOK, "", nil)
}

func splitBatch(x *simkit.Exchange) (batch []json.RawMessage, err error) {
	if sent := x.Request.Header.Get("Content-Type"); !wire.IsJSON(sent) {
		return nil, fmt.Errorf("the Content-Type is %q, not application/json", sent)
	}
	err = x.Decode(&batch)
	if err != nil {
		return nil, err
	}
	if batch == nil {
		return nil, errors.New("the body is null, not an array")
	}
	return batch, nil
}

func mailsOf(x *simkit.Exchange) (mails []rule.Mail) {
	var events []struct {
		From    string `json:"from"`
		To      string `json:"to"`
		SMTPTo  string `json:"smtpTo"`
		Subject string `json:"subject"`
	}
	_, _ = wire.Decode(x.Body, &events) // the handler reports what is wrong with it
	for _, e := range events {
		if from, err := mail.ParseAddress(e.From); err == nil {
			e.From = from.Address
		}
		if to, err := mail.ParseAddress(e.To); err == nil {
			mails = append(mails, rule.Mail{From: e.From, To: to.Address, Subject: e.Subject})
		}
		mails = append(mails, rule.Mail{From: e.From, To: e.SMTPTo, Subject: e.Subject})
	}
	return mails
}
