package simkit

import (
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// FlawsOf has a finding for each flaw of the named mail, so that it is judged alike at every vendor.
// IfBroken says what this vendor makes of a broken one.
func FlawsOf(mail string, flaws mimemsg.Flaws, ifBroken string) (findings []*journal.Finding) {
	for _, f := range flaws {
		rule, outcome := journal.BrokenMIME, ""
		switch f.Kind {
		case mimemsg.Broken:
			outcome = ifBroken
		case mimemsg.BareLineEnd:
			rule = journal.BareLineEnd
		case mimemsg.BadCharset:
			rule = journal.BadCharset
		case mimemsg.Odd:
			rule = journal.OddMIME
		case mimemsg.Unreadable:
			rule, outcome = journal.OddMIME, ", so a search in bodies cannot see its text"
			rule.Remedy = "A check that no mail has some text says nothing about this mail. " +
				"Read the mail's source yourself, or send plain text or HTML in tests."
		}
		findings = append(findings, rule.Found("%s %s%s", mail, f.Text, outcome))
	}
	return findings
}
