package sp247

import (
	"slices"

	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// checkTracked warns at the first open or click of a mail of which LINK could learn neither.
func checkTracked(tx *sandbox.Tx, m *message.Message, e message.Event) {
	if e.Visit == nil || m.Mail.(*mail).baseLinkURL != "" ||
		slices.IndexFunc(m.Events, func(e message.Event) bool { return e.Visit != nil }) < len(m.Events)-1 {
		return
	}
	f := notTracked.Found("the %s of the mail to %s is reported here, but it has no %s, so nothing in it is tracked",
		e.Step.Do, m.To, paramBaseLinkURL)
	f.MessageID = m.ID
	tx.Report(name, f)
}
