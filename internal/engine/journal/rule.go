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
	// Suspicion makes its findings warnings.
	Suspicion bool
}

// Severity is how sure a finding is.
type Severity string

// An Error is a plain defect, and a Warning is a suspicion.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// Choices implements schema.Enum.
func (Severity) Choices() (string, []string) { return "severity", []string{"error", "warning"} }

// WithRemedy is the same kind of finding, for a cause that needs another remedy.
func (r Rule) WithRemedy(remedy string) Rule {
	r.Remedy = remedy
	return r
}

// longestMessage bounds what quoting a client's text can add.
const longestMessage = 1000

// Found returns a finding of this kind.
func (r Rule) Found(format string, args ...any) *Finding {
	message := fmt.Sprintf(format, args...)
	if len(message) > longestMessage {
		message = strings.ToValidUTF8(message[:longestMessage], "") + "…"
	}
	f := &Finding{Code: r.Code, Severity: Error, Message: message, Remedy: r.Remedy}
	if r.Suspicion {
		f.Severity = Warning
	}
	return f
}

// Rules that hold at every vendor.
var (
	UnknownRoute = Rule{Code: "unknown-route",
		Remedy: "Use the method and path of the vendor's document."}
	BadCredentials = Rule{Code: "bad-credentials",
		Remedy: "Send the credentials of an account; " +
			"GET /_mockmail/v1/sandboxes/default shows those that need no configuration."}
	BadRequest = Rule{Code: "bad-request",
		Remedy: "Correct the request; the vendor would refuse it every time."}
	UnknownField = Rule{Code: "unknown-field",
		Remedy: "Correct or remove the field; the vendor ignores it without a word."}
	ContentType = Rule{Code: "unexpected-content-type",
		Remedy: "Send Content-Type: application/json, as the vendor's document does."}
	BrokenMIME = Rule{Code: "broken-mime",
		Remedy: "Build the mail with a MIME library."}
	BareLineEnd = Rule{Code: "bare-line-end",
		Remedy: "End each line with CRLF; many servers refuse anything else. " +
			"In Python, use send_message, or as_bytes(policy=email.policy.SMTP)."}
	BadCharset = Rule{Code: "bad-charset",
		Remedy: "Write the text in UTF-8, and name that charset in its Content-Type or encoded word."}
	OddMIME = Rule{Code: "odd-mime", Suspicion: true,
		Remedy: "Most mail programs forgive this, but not all. A MIME library avoids it."}
	OverLimit = Rule{Code: "over-limit",
		Remedy: "Send less at a time. The manual's page on limits says which ones a flag can raise."}
	LineBreak = Rule{Code: "line-break-in-header",
		Remedy: "Remove line breaks from subjects, names and the values that go into them."}
	DuplicateSend = Rule{Code: "duplicate-send",
		Remedy: "After a lost reply, ask the vendor whether it has the mail before you send it again."}
	ClickNoLink = Rule{Code: "click-without-link",
		Remedy: "Put a link into the mail, or change the step's link number."}
	StepRefused = Rule{Code: "step-impossible",
		Remedy: "Use a mailbox that takes the mail."}
	InternalError = Rule{Code: "internal-error",
		Remedy: "This is a bug in mockmail. Please report it with this message."}
	ProxyRefused = Rule{Code: "proxy-refused",
		Remedy: "Add that host to NO_PROXY: mockmail serves the vendors' hosts, and forwards nothing."}
	ScenarioKept = Rule{Code: "scenario-not-reloaded",
		Remedy: "Correct the file; the last good version stays in force until then."}
)

// Warnings about how a client takes bad news.
var (
	RetryAfterIgnored = Rule{Code: "retry-after-ignored", Suspicion: true,
		Remedy: "Wait for as long as Retry-After says before you repeat the request."}
	MailAfterBounce = Rule{Code: "mail-after-bounce", Suspicion: true,
		Remedy: "Stop mailing an address once it has bounced for good or complained."}
)

// Warnings about a run as a whole.
var (
	NoTraffic = Rule{Code: "no-traffic", Suspicion: true,
		Remedy: "If the app should have called one, its client went past mockmail: try --isolate, " +
			"or look the client up in the manual's page on unmodified apps."}
	TrafficElsewhere = Rule{Code: "traffic-elsewhere", Suspicion: true,
		Remedy: "Give the app the credentials of the test's sandbox, " +
			"or have the test look into the one that the app uses."}
	HookNotLoaded = Rule{Code: "hook-not-loaded", Suspicion: true,
		Remedy: "That program may reach the real vendors. " +
			"Use --isolate, or look it up in the manual's table of clients."}
	FaultNeverHit = Rule{Code: "fault-never-hit", Suspicion: true,
		Remedy: "Check its conditions and its window, and that the app uses the sandbox that has it."}
	NotInherited = Rule{Code: "scenario-not-inherited", Suspicion: true,
		Remedy: "Start mockmail with --all-sandboxes, or make the sandbox with ?inherit=true."}
)

// Rules lists those of this package.
func Rules() []Rule {
	return []Rule{
		UnknownRoute, BadCredentials, BadRequest, UnknownField, ContentType, BrokenMIME, OverLimit, LineBreak,
		DuplicateSend, ClickNoLink, StepRefused, InternalError, ProxyRefused, ScenarioKept,
		BareLineEnd, BadCharset, OddMIME, RetryAfterIgnored, MailAfterBounce, NoTraffic, FaultNeverHit, NotInherited,
		TrafficElsewhere, HookNotLoaded,
	}
}
