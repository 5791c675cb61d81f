package everest

import (
	"net/http"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/simkit"
)

var (
	discarded = journal.Rule{Code: "everest-discard",
		Remedy: "Correct what is sent: Everest answers 200 and drops it without a word."}
	inSeconds    = journal.Rule{Code: "everest-time-in-seconds", Remedy: "Send milliseconds since 1970."}
	tooFine      = journal.Rule{Code: "everest-time-too-large", Remedy: inSeconds.Remedy}
	nearMiss     = journal.Rule{Code: "everest-near-miss", Remedy: "Use the reserved name, in its exact case."}
	badIP        = journal.Rule{Code: "everest-bad-ip", Remedy: "Send an address such as 192.0.2.1."}
	uncorrelated = journal.Rule{Code: "everest-uncorrelated",
		Remedy: "Send messageId with every event, or else all of ip, to and sendTime."}
	whichRecipient = journal.Rule{Code: "everest-ambiguous-recipient", Suspicion: true,
		Remedy: "Send smtpTo with every event of a message that has several recipients."}
)

var rules = []journal.Rule{discarded, inSeconds, tooFine, nearMiss, badIP, uncorrelated, whichRecipient}

// discardsReply is the body that the quirk report_discards answers with.
type discardsReply struct {
	Errors []loss `json:"errors"`
}

// refuse has no body: the endpoint has no envelope.
func refuse(x *simkit.Exchange, status int, _ string) {
	if status == http.StatusUnauthorized {
		x.SetHeader("WWW-Authenticate", "Bearer")
	}
	x.Send(status, "", nil)
}

func unknownKey(x *simkit.Exchange, key string) {
	x.Find(journal.BadCredentials.Found("no account has the integration key %q", key))
	refuse(x, http.StatusNotFound, "")
}

func badToken(x *simkit.Exchange) {
	x.Find(journal.BadCredentials.Found("this account needs the header Authorization: Bearer with its token"))
	refuse(x, http.StatusUnauthorized, "")
}

// deny takes the token for the credential that is wrong, if the account has one, and otherwise the key.
func deny(x *simkit.Exchange) {
	if a := configOf(x.World).find(x.Credential); a != nil && a.Token != "" {
		refuse(x, http.StatusUnauthorized, "")
	} else {
		refuse(x, http.StatusNotFound, "")
	}
}

func unrouted(x *simkit.Exchange, methods []string) {
	if methods == nil {
		refuse(x, http.StatusNotFound, "")
		return
	}
	x.SetHeader("Allow", strings.Join(methods, ", "))
	refuse(x, http.StatusMethodNotAllowed, "")
}
