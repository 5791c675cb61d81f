package explore

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

// isVisit reports a reader's request for a tracked link, which no fault can strike.
func isVisit(r *journal.Request) bool {
	return slices.Contains([]mailbox.Action{mailbox.Open, mailbox.Click, mailbox.Unsubscribe},
		mailbox.Action(r.Operation))
}

// sitesOf are those that a request has come to. SMTP's are heard stage by stage.
func sitesOf(r *journal.Request) []site {
	sftp := func(name string) site { return site{overSFTP, r.Vendor, name} }
	switch {
	case r.Protocol == "http":
		return []site{{overHTTP, r.Vendor, r.Operation}}
	case r.Protocol != "sftp":
	case r.Operation == "login":
		return []site{sftp(atLogin)}
	case r.Operation == "put":
		return []site{sftp(atTransfer), sftp(atUpload)}
	case r.Operation == "get":
		return []site{sftp(atTransfer)}
	}
	return nil
}

// call is the same for a request and its repeats.
type call struct {
	operation
	content uint64
}

type operation struct{ protocol, vendor, name string }

func callOf(r *journal.Request) call {
	h := fnv.New64a()
	_, _ = fmt.Fprintln(h, r.Method, r.Target) // a hash takes everything
	_, _ = h.Write(r.Body.Start)
	return call{operation{r.Protocol, r.Vendor, r.Operation}, h.Sum64()}
}

func describeCall(r *journal.Request) string {
	if r.Protocol == "http" { // a path can have a key in it
		return "the app calls " + r.Vendor + " " + r.Operation
	}
	return strings.TrimSpace(fmt.Sprintf("the app sends %s %s %.60s", strings.ToUpper(r.Protocol), r.Method, r.Target))
}

func describeReply(r *journal.Request) string {
	return cmp.Or(r.Outcome, strconv.Itoa(r.Status))
}

// describeMails names the first of a request's mails, which are among the world's latest.
func (w *world) describeMails(ids []string) string {
	for _, m := range slices.Backward(w.mails) {
		if len(ids) == 0 {
			break
		} else if m.id != ids[0] {
			continue
		}
		text := fmt.Sprintf("; %.50q goes to %s", m.subject, m.to)
		if len(ids) > 1 {
			text += fmt.Sprintf(" and %d more", len(ids)-1)
		}
		return text
	}
	return ""
}
