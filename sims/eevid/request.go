package eevid

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/mail/address"
)

// request is a line that a client has sent as a command.
type request struct {
	verb     string // in upper case
	argument string
	nearAuth bool // the last known verb is AUTH, so an unknown one may be a password
}

func parseRequest(line string, previous request) request {
	verb, argument, _ := strings.Cut(line, " ")
	r := request{verb: strings.ToUpper(verb), argument: strings.TrimSpace(argument)}
	r.nearAuth = strings.HasPrefix(r.verb, "AUTH") || previous.nearAuth && !r.known()
	return r
}

func (r request) known() bool {
	return slices.Contains([]string{
		"HELO", "EHLO", "STARTTLS", "AUTH", "MAIL", "RCPT", "DATA", "BDAT", "RSET", "NOOP", "VRFY", "QUIT",
		"HELP", "EXPN", "SEND", "SOML", "SAML", "TURN",
	}, r.verb)
}

// harmless reports a line that sound clients and health checks send, and whose refusal costs them nothing.
func (r request) harmless() bool {
	return r.argument == "" && (r.verb == "" || r.verb == "*") || r.verb == "HELP" || r.verb == "EXPN"
}

// stage is the request's operation in the journal.
func (r request) stage() fault.SMTP {
	switch r.verb {
	case "AUTH", "MAIL", "RCPT", "DATA":
		return fault.SMTP(strings.ToLower(r.verb))
	case "BDAT":
		return fault.AtData
	}
	return fault.AtConnect
}

// shown is as much of the request as cannot be a password.
func (r request) shown() (verb, argument string) {
	switch {
	case r.verb == "AUTH":
		mechanism, _, _ := strings.Cut(r.argument, " ")
		if !isKeyword(mechanism) {
			mechanism = ""
		}
		return r.verb, mechanism
	case r.known():
		return r.verb, r.argument
	case r.verb == "*", isKeyword(r.verb) && !r.nearAuth:
		return r.verb, ""
	}
	return "", ""
}

func isKeyword(word string) bool {
	return len(word) <= 20 && strings.Trim(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_") == ""
}

// described names the request in a finding.
func (r request) described() string {
	verb, argument := r.shown()
	switch {
	case verb != "":
		return fmt.Sprintf("the command %.300q", strings.TrimSpace(verb+" "+argument))
	case r.harmless():
		return "an empty line"
	}
	return "a line that is no command"
}

// address is roughly that of MAIL or RCPT, even if go-smtp cannot parse the rest.
func (r request) address() string {
	for _, word := range strings.FieldsFunc(r.argument, func(c rune) bool { return strings.ContainsRune(" :<>", c) }) {
		if strings.Contains(word, "@") {
			return word
		}
	}
	return ""
}

// authParameter finds AUTH= outside quotes, and has all before it as its first group.
var authParameter = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^((?:"(?:[^"\\]|\\.)*"|[^"])*?) (?i:AUTH)=\S+`)
})

// forLibrary is the line that go-smtp gets. That refuses the usual spellings of MAIL's AUTH parameter,
// which RFC 4954 lets a server ignore.
func (r request) forLibrary() string {
	argument := r.argument
	if r.verb == "MAIL" && strings.Contains(argument, "=") {
		argument = authParameter().ReplaceAllString(argument, "$1")
	}
	return strings.TrimSpace(r.verb+" "+argument) + "\r\n"
}

// requoted gives an address back the quotes that go-smtp has taken from its local part, if it needs them.
func (r request) requoted(addr string) string {
	local, domain := address.Split(addr)
	plain := !strings.Contains(local, `"`) && address.Valid(local+"@"+smtpDomain)
	if plain || addr == "" || !strings.Contains(r.argument, `"`) {
		return addr
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(local) + `"@` + domain
}
