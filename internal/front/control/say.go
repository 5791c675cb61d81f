package control

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// The lists' items in words, on one line each.

// dueSaid is how many of a message's coming steps are named.
const dueSaid = 3

func sayMessage(tx *sandbox.Tx, m *message.Message) string {
	story := []string{string(m.State)}
	due := m.Due()
	for _, e := range due[:min(len(due), dueSaid)] {
		story = append(story, fmt.Sprintf("%s in %s", e.Step.Do, clock.Duration(e.At.Sub(tx.Clock.Now()))))
	}
	return fmt.Sprintf("the %s mail %s to %s (%s)",
		m.Vendor, controlapi.Quote(m.Subject), controlapi.Quote(m.To), strings.Join(story, ", "))
}

func sayRequest(_ *sandbox.Tx, r *journal.Request) string {
	var ending []string
	if r.Status != 0 {
		ending = append(ending, fmt.Sprint(r.Status))
	}
	if r.Outcome != "" {
		ending = append(ending, r.Outcome)
	}
	for _, id := range r.Faults {
		ending = append(ending, "fault "+id)
	}
	return logline.Printable(fmt.Sprintf("request %d, %s %s %.200s (%s)", r.ID, cmp.Or(r.Vendor, "no vendor"),
		r.Method, r.Target, cmp.Or(strings.Join(ending, ", "), "done")))
}

func sayCallback(_ *sandbox.Tx, c *callback.Callback) string {
	story := string(c.State)
	if n := len(c.Attempts); n > 0 {
		story += fmt.Sprintf(", attempt %d got %s",
			n, cmp.Or(c.Attempts[n-1].Error, fmt.Sprint(c.Attempts[n-1].Status)))
	}
	return logline.Printable(
		fmt.Sprintf("the %s callback %s about %s (%s)", c.Vendor, c.Event, controlapi.Quote(c.Mail.To), story))
}

func sayFinding(_ *sandbox.Tx, f *journal.Finding) string {
	return logline.Printable(fmt.Sprintf("the %s %s (%.500s)", f.Severity, f.Code, f.Message))
}
