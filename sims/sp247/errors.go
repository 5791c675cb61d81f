package sp247

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/simkit"
)

var (
	largeRequest = journal.Rule{Code: "sp247-large-request",
		Remedy: "Split the batch: LINK advises requests of under 20 MB."}
	pollTooFast = journal.Rule{Code: "sp247-polling-too-fast",
		Remedy: "Ask after 5 minutes, then every 10 minutes for an hour, " +
			"hourly for a day, and every 12 hours after that; or use a gate."}
	oddZip = journal.Rule{Code: "sp247-zip-content",
		Remedy: "Put into the zip what the mail is to have, and nothing else."}
	unsigned = journal.Rule{Code: "sp247-not-signed",
		Remedy: "Send bounceDomain with dkim.selector: it is the signature's domain."}
	notTracked = journal.Rule{Code: "sp247-not-tracked", Suspicion: true,
		Remedy: "Set the custom parameter baseLinkUrl, or do not count on reports of opens and clicks."}
)

var rules = []journal.Rule{largeRequest, pollTooFast, oddZip, unsigned, notTracked}

type errorBody struct {
	Status      code    `json:"status"`
	Description string  `json:"description"`
	Translated  *string `json:"translatedDescription"`
}

// rejection is an error reply, and the reason that the reply leaves out.
type rejection struct {
	status int
	code   code
	rule   journal.Rule
	why    string
}

func invalid(c code, format string, args ...any) *rejection {
	return &rejection{http.StatusBadRequest, c, journal.BadRequest, fmt.Sprintf(format, args...)}
}

func overLimit(format string, args ...any) *rejection {
	return &rejection{http.StatusBadRequest, invalidParameter, journal.OverLimit, fmt.Sprintf(format, args...)}
}

func expandsTooFar() *rejection {
	return overLimit("the zips of one request may expand to no more than the limit on a request's body")
}

func notYours(why error) *rejection {
	return &rejection{http.StatusForbidden, authFailed, journal.BadCredentials, why.Error()}
}

// noSuchRef keeps its description under the quirk: the recommendations say "Invalid messageId (3000)".
func noSuchRef(x *simkit.Exchange, why string) {
	body := errorBody{Status: invalidMessageID, Description: invalidMessageID.description()}
	if configOf(x.World).Quirks.UnknownRefIs3000 {
		body.Status = invalidParameter
	}
	x.Find(journal.BadRequest.Found("%s", why))
	x.JSON(http.StatusNotFound, body)
}

func (r *rejection) send(x *simkit.Exchange) {
	x.Find(r.rule.Found("%s", r.why))
	answer(x, r.status, r.code)
}

func answer(x *simkit.Exchange, status int, c code) {
	if status == http.StatusUnauthorized {
		x.SetHeader("WWW-Authenticate", `Basic realm="email"`)
	}
	x.JSON(status, errorBody{Status: c, Description: c.description()})
}

func unauthorized(x *simkit.Exchange) { answer(x, http.StatusUnauthorized, authFailed) }

func refuse(x *simkit.Exchange, status int, _ string) {
	switch {
	case status == http.StatusUnauthorized, status == http.StatusForbidden:
		answer(x, status, authFailed)
	case status == http.StatusTooManyRequests, status >= http.StatusInternalServerError:
		answer(x, status, temporaryError)
	case status >= http.StatusBadRequest:
		answer(x, status, invalidParameter)
	default:
		answer(x, status, unknownError)
	}
}

func unrouted(x *simkit.Exchange, methods []string) {
	if x.Segment(0) == "sms" { // LINK's SMS API has the same host
		x.NotSimulated("SMS")
	}
	if methods == nil {
		refuse(x, http.StatusNotFound, "")
		return
	}
	x.SetHeader("Allow", strings.Join(methods, ", "))
	refuse(x, http.StatusMethodNotAllowed, "")
}
