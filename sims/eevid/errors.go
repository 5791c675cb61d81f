package eevid

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/emersion/go-smtp"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/simkit"
)

var (
	badSourceID = journal.Rule{Code: "eevid-source-id", Remedy: "Keep X-eEvid-SourceID to 60 letters and digits."}
	hourlyLimit = journal.Rule{Code: "eevid-hourly-limit",
		Remedy: "Query less often, or raise hourly_limit in the scenario."}
	tlsFailed = journal.Rule{Code: "eevid-tls-failed", Remedy: trustTheCA}
	wrongPort = journal.Rule{Code: "eevid-wrong-port",
		Remedy: "Use --smtps-port for TLS from the first byte, and --smtp-port for plain text and STARTTLS."}
	tlsAbandoned = journal.Rule{Code: "eevid-tls-abandoned", Suspicion: true, Remedy: trustTheCA}
	smtpProbe    = journal.Rule{Code: "eevid-smtp-probe", Suspicion: true,
		Remedy: "Nothing needs to change if the client expects this refusal."}
	sandboxEnded = journal.Rule{Code: "eevid-sandbox-ended", Suspicion: true,
		Remedy: "Let the app finish sending before its sandbox is reset, and log out before it is deleted."}
)

const trustTheCA = "Have the client trust /_mockmail/ca.pem, use TLS 1.2 or later, " +
	"and connect by a name that the certificate has; --tls-name adds one."

var rules = []journal.Rule{badSourceID, hourlyLimit, tlsFailed, wrongPort, tlsAbandoned, smtpProbe, sandboxEnded}

var (
	errRelayDenied = smtpError(550, smtp.EnhancedCode{5, 7, 1}, "Sender is not an eEvidence user")
	errBadAddress  = smtpError(553, smtp.EnhancedCode{5, 1, 3}, "Bad recipient address syntax")
	errNeedsUTF8   = smtpError(553, smtp.EnhancedCode{5, 6, 7}, "A non-ASCII address needs SMTPUTF8")
	errLongLine    = smtpError(500, smtp.EnhancedCode{5, 5, 2}, "Line too long")
	errBrokenOff   = smtpError(451, smtp.EnhancedCode{4, 4, 2}, "Incomplete message")
	errRejected    = smtpError(550, smtp.EnhancedCode{5, 1, 1}, "Recipient rejected")
	errOverLimit   = smtpError(421, smtp.EnhancedCode{4, 7, 0}, "Sending limit exceeded, try again later")
	errNoRoom      = smtpError(452, smtp.EnhancedCode{4, 3, 1}, "Insufficient system storage")
	errInternal    = smtpError(451, smtp.EnhancedCode{4, 3, 0}, "Internal error")

	errSandboxEnded = smtpError(421, smtp.EnhancedCode{4, 3, 2}, "The sandbox has been deleted or reset")
	errNonsense     = smtpError(421, smtp.EnhancedCode{4, 7, 0}, "Too many unknown commands")
)

// Refusals of a command as such. Each text is also the cause in a finding.
var (
	errUnknownCommand = smtpError(500, smtp.EnhancedCode{5, 5, 2}, "Unknown command")
	errNoArgument     = smtpError(501, smtp.EnhancedCode{5, 5, 4}, "This command takes no argument")
	errBadChunk       = smtpError(501, smtp.EnhancedCode{5, 5, 4}, "BDAT takes a size, and then LAST or nothing")
	errNoSTARTTLS     = smtpError(502, smtp.EnhancedCode{5, 5, 1}, "STARTTLS is not offered")
	errSecureAlready  = smtpError(503, smtp.EnhancedCode{5, 5, 1}, "TLS is in use already")
	errNoHello        = smtpError(503, smtp.EnhancedCode{5, 5, 1}, "Send EHLO first, and again after STARTTLS")
	errLoggedIn       = smtpError(503, smtp.EnhancedCode{5, 5, 1}, "Already authenticated")
	errInTransaction  = smtpError(503, smtp.EnhancedCode{5, 5, 1}, "A mail is under way; finish it, or send RSET")
	errNoSender       = smtpError(503, smtp.EnhancedCode{5, 5, 1}, "No MAIL has been accepted")
	errNoRecipient    = smtpError(503, smtp.EnhancedCode{5, 5, 1}, "No RCPT has been accepted")
	errInChunks       = smtpError(503, smtp.EnhancedCode{5, 5, 1}, "BDAT has begun; finish with BDAT LAST")
)

func smtpError(code int, status smtp.EnhancedCode, text string) *smtp.SMTPError {
	return &smtp.SMTPError{Code: code, EnhancedCode: status, Message: text}
}

type errorBody struct {
	ID    string `json:"id"`
	Error string `json:"error"`
	Value string `json:"value,omitempty"`
}

// fail answers 200, since the document tells errors apart by their body alone.
// The status is the one that the quirk uses.
func fail(x *simkit.Exchange, status int, text, value string) {
	if !configOf(x.World).Quirks.ErrorStatuses {
		status = http.StatusOK
	}
	x.JSON(status, errorBody{"-1", text, value})
}

func userNotFound(x *simkit.Exchange) {
	x.Find(journal.BadCredentials.Found("no user has the private key %q", x.Segment(keySegment)))
	deny(x)
}

func deny(x *simkit.Exchange) { fail(x, http.StatusUnauthorized, "1.0 User not found", "") }

func recordNotFound(x *simkit.Exchange, value string) {
	fail(x, http.StatusNotFound, "1.1 Record not found", value)
}

func invalidFields(x *simkit.Exchange) {
	fail(x, http.StatusBadRequest, "1.4 Search fields are not valid", "")
}

func badQuery(x *simkit.Exchange, format string, args ...any) {
	x.Find(journal.BadRequest.Found(format, args...))
	invalidFields(x)
}

func notYourRecord(x *simkit.Exchange, owner string) {
	x.Find(journal.BadCredentials.Found(
		"the record belongs to %s; only that user's key, or their administrator's, finds it", owner))
	fail(x, http.StatusForbidden, "2.1 Invalid credentials", "")
}

func overHourlyLimit(x *simkit.Exchange, limit int) {
	x.Find(hourlyLimit.Found("%s has made more than %d queries within the hour", x.Entry.Account, limit))
	fail(x, http.StatusTooManyRequests, fmt.Sprintf("Limit of %d queries per hour exceeded", limit), "")
}

func refuse(x *simkit.Exchange, status int, cause string) {
	x.JSON(status, errorBody{ID: "-1", Error: cause})
}

func unrouted(x *simkit.Exchange, methods []string) {
	switch {
	case methods != nil:
		x.SetHeader("Allow", strings.Join(methods, ", "))
		refuse(x, http.StatusMethodNotAllowed, "Method Not Allowed")
	case x.Segment(0) == "srv" && slices.Contains([]string{"jlist", "jdemolist", "search"}, x.Segment(1)):
		signedIn(func(x *simkit.Exchange, _ member) { invalidFields(x) })(x) // a part too few or too many
	default:
		refuse(x, http.StatusNotFound, "Not Found")
	}
}
