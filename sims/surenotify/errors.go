package surenotify

import (
	"net/http"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/simkit"
)

// Why one recipient of a send fails.
const (
	badAddress       = "Invalid: address is not a valid email format"
	tooManyVariables = "Invalid: the amount of recipient variables should under 10"
	variableTooLong  = "Invalid: the value of recipient variables should under 100 characters"
	unverifiedSender = "Invalid: sender domain unverified"
)

var (
	unresolvedVariable = journal.Rule{Code: "unresolved-variable",
		Remedy: "Give the recipient that variable, or correct the name between the braces."}
	badUnsubscribe = journal.Rule{Code: "bad-unsubscribe-link",
		Remedy: "Send a bare http, https or mailto URL, without angle brackets."}
	recipientFailed = journal.Rule{Code: "recipient-failed",
		Remedy: "Read failure in the reply: the status is 200 even when nobody gets the mail."}
	variableNotText = journal.Rule{Code: "variable-not-text", Suspicion: true,
		Remedy: "Send each variable as the string that the reader is to see."}
	emptyParameter = journal.Rule{Code: "empty-parameter", Suspicion: true,
		Remedy: "Check that the value is set before you ask, or leave the parameter out."}
)

var rules = []journal.Rule{unresolvedVariable, badUnsubscribe, recipientFailed, variableNotText, emptyParameter}

// gatewayError is the body of what the API gateway in front of the service answers itself.
type gatewayError struct {
	Message string `json:"message"`
}

type sendError struct {
	Errors string `json:"errors"`
}

type queryError struct {
	Error string `json:"error"`
}

type outcome struct {
	Success  bool     `json:"success"`
	Messages []string `json:"messages,omitempty"`
}

func forbidden(x *simkit.Exchange) { x.JSON(http.StatusForbidden, gatewayError{"Forbidden"}) }

func unrouted(x *simkit.Exchange, _ []string) {
	if x.Segment(0) == "v1" && x.Segment(1) == "sms" {
		x.NotSimulated("SMS")
	}
	x.JSON(http.StatusForbidden, gatewayError{"Missing Authentication Token"})
}

func badRequest(x *simkit.Exchange, why error) {
	x.Find(journal.BadRequest.Found("%v", why))
	refuse(x, http.StatusBadRequest, why.Error())
}

func badWebhook(x *simkit.Exchange, field string, why error) {
	x.Find(journal.BadRequest.Found("%v", why))
	refuse(x, http.StatusBadRequest, "Invalid: "+field+" is not a valid value.")
}

func nothingToDelete(x *simkit.Exchange, why error) {
	x.Find(journal.BadRequest.Found("nothing was deleted: %v", why))
	refuse(x, http.StatusInternalServerError, "")
}

// refuse picks the envelope: each operation has its own for the status that the
// document gives it, and everything else is the gateway's.
func refuse(x *simkit.Exchange, status int, cause string) {
	switch op := x.Entry.Operation; {
	case status == http.StatusBadRequest && op == "send":
		x.JSON(status, sendError{cause})
	case status == http.StatusBadRequest && op == "set-webhook":
		x.JSON(status, outcome{Messages: []string{cause}})
	case status == http.StatusBadRequest:
		x.JSON(status, queryError{cause})
	case status == http.StatusInternalServerError && x.Request.Method == http.MethodDelete:
		x.JSON(status, outcome{})
	default:
		x.JSON(status, gatewayError{cause})
	}
}
