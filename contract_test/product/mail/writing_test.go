package mail_test

import (
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestHeaderLinesStayWithinTheirLimits(t *testing.T) {
	r := rig.Start(t, "")
	const title = "小明, 快來開通啟用你的電子豹帳號"
	link := "https://example.com/" + strings.Repeat("x", 1000)
	source := r.Source(r.SendJSON(strings.NewReplacer("系統通知信", title, "https://links.example.com/out", link).
		Replace(rig.BobsMail)))
	for line := range strings.SplitSeq(source, "\r\n") {
		if len(line) > 76 && strings.Contains(line, "=?") {
			t.Errorf("%d characters: %s", len(line), line)
		}
	}
	m := rig.ReadMail(t, source)
	rig.Equal(t, m.Subject(), title)
	rig.Equal(t, strings.ReplaceAll(m.Header.Get("List-Unsubscribe"), " ", ""), "<"+link+">")
}

func TestLongFileNamesAreWrittenInSections(t *testing.T) {
	r := rig.Start(t, "")
	name := strings.Repeat("請 ", 250) + ".pdf"
	id := r.Compose(rig.ZipOf("a.txt", "x", name, "x"), `"a.txt"`).OK(200).At("0.messageId")
	rig.Equal(t, rig.ReadMail(t, r.Source(id)).Structure, "mixed(text/plain application/pdf)")
	rig.Equal(t, r.Message(id).At("attachments.0.name"), name)
}

// bounceOf is the notice that eEvidence's user gets for a mail.
func bounceOf(r *rig.Rig, to, header string) (source string, m rig.ParsedMail) {
	rig.NoError(r.T, r.TryMail("sender@example.com", header+"\r\nsecret\r\n", to))
	r.Advance("3h")
	source = r.Source(r.Get("/messages?to=sender@example.com").At("items.0.id"))
	return source, rig.ReadMail(r.T, source)
}

func TestABounceIsSevenBitUnlessItNeedsRFC6533(t *testing.T) {
	r := rig.Start(t, "mailboxes: [{match: '*', like: late-bounce}]")
	source, m := bounceOf(r, "jo@example.org", "Subject: s\r\n")
	rig.Equal(t, m.Structure, "report(text/plain message/delivery-status text/rfc822-headers)")
	rig.Contains(t, m.Leaves[1], "Final-Recipient: rfc822; jo@example.org\r\n")
	rig.Lacks(t, source, "8bit")

	_, m = bounceOf(r, "用戶@bücher.example", "Subject: 你好\r\n")
	rig.Equal(t, m.Structure, "report(text/plain message/global-delivery-status message/global-headers)")
	rig.Equal(t, m.Header.Get("Content-Transfer-Encoding"), "8bit")
	rig.Contains(t, m.Leaves[1], "dns; mx.xn--bcher-kva.example\r\n", "Final-Recipient: utf-8; 用戶@bücher.example\r\n")
	rig.Equal(t, m.Leaves[2], "Subject: 你好\r\n")

	source, m = bounceOf(r, "jo@example.org", "X-Raw: \xff\r\n")
	rig.Contains(t, source, "X-Raw: =FF")
	rig.Equal(t, m.Leaves[2], "X-Raw: \xff\r\n")
}

func TestEevidsOwnBounceAgreesWithItsRecord(t *testing.T) {
	r := rig.Start(t, `mailboxes:
  - {match: busy@example.org, timeline: [{do: defer, code: 450, status: 4.2.1, reason: Busy}]}
  - {match: silent@example.org, timeline: [{after: 9h, do: deliver}]}`)
	const header = "Subject: Contract\r\nMessage-ID: <1@example.com>\r\nX-eEvid-SourceID: A1\r\n"
	_, m := bounceOf(r, "busy@example.org", header)
	rig.Equal(t, m.Party("From").Address, "mailer-daemon@eevid.com")
	rig.Contains(t, r.JList("").At("0.rlog"), "450 4.2.1 Busy")
	rig.Contains(t, m.Leaves[0], r.JList("").At("0.rlog"))
	rig.Equal(t, m.Leaves[1:], []string{"Reporting-MTA: dns; mx.eevid.com\r\n\r\n" +
		"Final-Recipient: rfc822; busy@example.org\r\nAction: failed\r\nStatus: 4.2.1\r\n" +
		"Diagnostic-Code: smtp; 450 4.2.1 Busy\r\n", header})

	_, m = bounceOf(r, "silent@example.org", header)
	rig.Contains(t, m.Leaves[0], "retry timeout exceeded")
	rig.Equal(t, strings.HasSuffix(m.Leaves[1], "Status: 4.4.7\r\n"), true) // no server replied
}
