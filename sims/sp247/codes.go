package sp247

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

// code is one of LINK's 185 result codes.
type code int

const (
	unknownError     code = 0
	temporaryError   code = 2
	queued           code = 1000
	sent             code = 1001
	greylisted       code = 1002
	expired          code = 1006
	authFailed       code = 2000
	invalidParameter code = 3000
	invalidStart     code = 3001
	invalidExpiry    code = 3002
	invalidMessageID code = 3003
	invalidFrom      code = 3004
	invalidTo        code = 3005
	linkClicked      code = 4000
	mailRead         code = 4001
	unsubscribed     code = 4002
)

var descriptions = map[code]string{
	0: "Unknown error", 2: "Temporary internal error", 3: "SMTP protocol error", 4: "TLS not supported",

	211: "System status, or system help reply",
	214: "Help message",
	220: "Service ready",
	221: "Service closing transmission channel",
	250: "Requested mail action okay, completed",
	251: "User not local; will forward",
	252: "Cannot VRFY user, but will accept message and attempt delivery",
	354: "Start mail input",
	421: "Service not available, closing transmission channel",
	450: "Requested mail action not taken: mailbox unavailable",
	451: "Requested action aborted: local error in processing",
	452: "Requested action not taken: insufficient system storage",
	500: "Syntax error, command unrecognized",
	501: "Syntax error in parameters or arguments",
	502: "Command not implemented",
	503: "Bad sequence of commands",
	504: "Command parameter not implemented",
	550: "Requested action not taken: mailbox unavailable",
	551: "User not local",
	552: "Requested mail action aborted: exceeded storage allocation",
	553: "Requested action not taken: mailbox name not allowed",
	554: "Transaction failed",

	1000: "Queued", 1001: "Sent", 1002: "Greylisted", 1003: "SPF rejected",
	1004: "Broken connection", 1005: "Line too long", 1006: "Expired", 1007: "Spam rejected",

	2000: "Authentication failed",
	3000: "Invalid parameter", 3001: "Invalid start time", 3002: "Invalid expire time",
	3003: "Invalid messageId", 3004: "Invalid from address", 3005: "Invalid to address",
	4000: "Link clicked", 4001: "E-mail read", 4002: "Unsubscribed",
}

// enhanced holds the texts of the statuses X.subject.detail, by subject and detail.
var enhanced = [][]string{
	1: {
		"Other address status", "Bad destination mailbox address", "Bad destination system address",
		"Bad destination mailbox address syntax", "Destination mailbox address ambiguous",
		"Destination mailbox address valid", "Mailbox has moved", "Bad sender’s mailbox address syntax",
		"Bad sender’s system address",
	},
	2: {
		"Other or undefined mailbox status", "Mailbox disabled not accepting messages", "Mailbox full",
		"Message length exceeds administrative limit", "Mailing list expansion problem",
	},
	3: {
		"Other or undefined mail system status", "Mail system full", "System not accepting network messages",
		"System not capable of selected features", "Message too big for system",
	},
	4: {
		"Other or undefined network or routing status", "No answer from host", "Bad connection",
		"Routing server failure", "Unable to route", "Network congestion", "Routing loop detected",
		"Delivery time expired",
	},
	5: {
		"Other or undefined protocol status", "Invalid command", "Syntax error", "Too many recipients",
		"Invalid command arguments", "Wrong protocol version",
	},
	6: {
		"Other or undefined media error", "Media not supported", "Conversion required and prohibited",
		"Conversion required but not supported", "Conversion with loss performed", "Conversion failed",
	},
	7: {
		"Other or undefined security status", "Delivery not authorized, message refused",
		"Mailing list expansion prohibited", "Security conversion required but not possible",
		"Security features not supported", "Cryptographic failure", "Cryptographic algorithm not supported",
		"Message integrity failure",
	},
}

var classes = map[code]string{12: "success", 14: "transient", 15: "permanent"}

// description is "" for a number that is no result code. An enhanced status's
// code is 1 followed by its three digits.
func (c code) description() string {
	class, subject, detail := classes[c/100], int(c/10%10), int(c%10)
	if class == "" || subject >= len(enhanced) || detail >= len(enhanced[subject]) {
		return descriptions[c]
	}
	return fmt.Sprintf("%d.%d.%d %s (%s)", c/100%10, subject, detail, enhanced[subject][detail], class)
}

func parseCode(text string) (code, bool) {
	n, err := strconv.Atoi(text)
	return code(n), err == nil && code(n).description() != ""
}

func checkOverride(o mailbox.Override) error {
	if _, ok := parseCode(o.Code); o.Code != "" && !ok {
		return fmt.Errorf("%q is none of LINK's result codes", o.Code)
	}
	return nil
}

// result is a code and its description.
type result struct {
	Code        code   `json:"resultCode"`
	Description string `json:"resultDescription"`
}

func (c code) result() result { return result{c, c.description()} }

// resultOf is what LINK reports for a step, if anything.
func resultOf(step *mailbox.Step) (r result, reported bool) {
	own := step.Vendors[name]
	c, reported := parseCode(own.Code)
	if !reported {
		c, reported = codeOf(step)
	}
	return result{c, cmp.Or(own.Text, c.description())}, reported
}

func codeOf(step *mailbox.Step) (c code, reported bool) {
	switch step.Do {
	case mailbox.Deliver:
		return sent, true
	case mailbox.Expire:
		return expired, true
	case mailbox.Open:
		return mailRead, true
	case mailbox.Click:
		return linkClicked, true
	case mailbox.Unsubscribe:
		return unsubscribed, true
	case mailbox.Defer, mailbox.Bounce:
		return refusalCode(step), true
	default:
		return 0, false
	}
}

func refusalCode(step *mailbox.Step) code {
	if step.Do == mailbox.Defer && step.Status == "4.7.1" {
		return greylisted
	}
	if c, ok := parseCode("1" + strings.ReplaceAll(step.Status, ".", "")); ok {
		return c
	}
	if c := code(step.Code); c.description() != "" {
		return c
	}
	return unknownError
}
