package journal

import (
	"fmt"
	"strings"
)

// Code names a kind of finding. Users match on it, so a code never changes.
type Code string

// Rule is a kind of finding and its remedy. docs/findings.md lists every one.
type Rule struct {
	Code   Code
	Remedy string
}

// longestMessage bounds what quoting a client's text can add.
const longestMessage = 1000

// Found returns a finding of this kind.
func (r Rule) Found(format string, args ...any) *Finding {
	message := fmt.Sprintf(format, args...)
	if len(message) > longestMessage {
		message = strings.ToValidUTF8(message[:longestMessage], "") + "…"
	}
	return &Finding{Code: r.Code, Message: message, Remedy: r.Remedy}
}

// Rules that hold at every vendor.
var (
	UnknownRoute   = Rule{"unknown-route", "Use the method and path of the vendor's document."}
	BadCredentials = Rule{"bad-credentials",
		"Send the credentials of an account; " +
			"GET /_mockmail/v1/sandboxes/default shows those that need no configuration."}
	BadRequest   = Rule{"bad-request", "Correct the request; the vendor would refuse it every time."}
	UnknownField = Rule{"unknown-field", "Correct or remove the field; the vendor ignores it without a word."}
	ContentType  = Rule{"unexpected-content-type",
		"Send Content-Type: application/json, as the vendor's document does."}
	BrokenMIME = Rule{"broken-mime", "Build the mail with a MIME library."}
	OverLimit  = Rule{"over-limit",
		"Send less at a time. The manual's page on limits says which ones a flag can raise."}
	LineBreak = Rule{"line-break-in-header",
		"Remove line breaks from subjects, names and the values that go into them."}
	DuplicateSend = Rule{"duplicate-send",
		"After a lost reply, ask the vendor whether it has the mail before you send it again."}
	ClickNoLink   = Rule{"click-without-link", "Put a link into the mail, or change the step's link number."}
	StepRefused   = Rule{"step-impossible", "Use a mailbox that takes the mail."}
	InternalError = Rule{"internal-error", "This is a bug in mockmail. Please report it with this message."}
	ProxyRefused  = Rule{"proxy-refused",
		"Add that host to NO_PROXY: mockmail serves the vendors' hosts, and forwards nothing."}
	ScenarioKept = Rule{"scenario-not-reloaded", "Correct the file; the last good version stays in force until then."}
)
