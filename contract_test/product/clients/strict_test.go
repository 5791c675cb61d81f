//go:build interop

package clients_test

import (
	"encoding/base64"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// examined gathers mails for Python's strict parser and python3-dkim, with what they must say of each.
type examined struct {
	*rig.Process
	folder string
	want   []string
}

func (e *examined) add(source string, fields ...string) {
	name := fmt.Sprint(len(e.want))
	rig.WriteFile(e.T, filepath.Join(e.folder, name), source)
	e.want = append(e.want, `"`+name+`":{`+strings.Join(append(fields, `"defects":[]`), ",")+`}`)
}

func (e *examined) check() {
	report := outside(e.T, python, clientFile("strict.py"), e.folder, e.Get("/sp247/dkim").At("record"))
	for _, want := range e.want {
		rig.Reply{T: e.T, Body: report}.Has("{" + want + "}")
	}
}

const signed = `"customParameters":{"bounceDomain":"bücher.example",` +
	`"dkim.selector":"s1","baseLinkUrl":"http://localhost/c"}`

func TestInteropAnyTextIsWrittenWithoutADefect(t *testing.T) {
	e := &examined{Process: serveFrozen(t), folder: t.TempDir()}
	for _, text := range []string{
		"小明, 快來開通啟用你的電子豹帳號", strings.Repeat("🎉é", 100), strings.Repeat("x", 1000), strings.Repeat("a b", 100) + " c",
		`"Jo" <a@b>, (c); d\`, "=?utf-8?q?x?=", "a  b", "Grüße",
	} {
		quoted := rig.Quote(text)
		e.add(e.Source(
			e.SendJSON(`{"subject":`+quoted+`,"fromName":`+quoted+`,"fromAddress":"jo@example.com","content":`+quoted+
				`,"unsubscribedLink":"https://example.com/`+strings.Repeat("x", 1000)+`","recipients":[{"name":`+quoted+
				`,"address":"\"a b\"@example.com"}]}`)), `"subject":`+quoted)

		file := strings.TrimSuffix(text, `\`) + ".pdf"
		archive := rig.ZipOf("a.html", text+`<img src="ü.png"> `, "a.txt", text+" ", "ü.png", "x", file, "x")
		e.add(e.Source(e.Compose(archive, `"a.txt","a.html"`, signed, `"fromName":`+quoted, `"toName":`+quoted,
			`"fromAddress":"jo@bücher.example"`).OK(200).At("0.messageId")),
			`"verified":true,"files":["ü.png",`+rig.Quote(file)+`]`)
	}
	e.check()
}

func TestInteropEverySignatureVerifies(t *testing.T) {
	e := &examined{Process: serveFrozen(t), folder: t.TempDir()}
	for _, data := range []string{
		"Subject: s\r\n\r\nabc ", "Subject: s\r\n\r\nabc\t\r\n \r\n\r\n ",
		"Subject: s\r\n\r\n", "Subject: s", "\r\n ", "words ",
		"Subject : a \t b\r\n\tc \r\nCc:\r\n a@example.org\r\n\r\n a  b\n\rc\r",
		"Subject: s\r\n\r\nHej på dig https://example.org ",
		"From jo@example.org Mon Jan  5 09:00:00 2026\nSubject: s\n\nx", "Subject: s\r\nno empty line",
		"DKIM-Signature: v=1; d=example.org; b=x\r\nSubject: s\r\n\r\nx", strings.Repeat("X-Tag: a\r\n", 200) + "\r\nx",
		"Cc:\r\nSubject: s\r\n\r\n\r\n\r\na\u00a0 b\r\n \r\n\tb",
		"Content-Type: text/html\r\n\r\n<a href=\"https://example.org\">x</a> ",
	} {
		e.add(e.Source(e.Queue("a@example.org", signed, `"data":`+rig.Quote(data))), `"verified":true`)
	}
	e.check()
}

func TestInteropAMailFromTheFutureVerifies(t *testing.T) {
	e := &examined{Process: serveFrozen(t), folder: t.TempDir()}
	e.Advance("18250d")
	e.add(e.Source(e.Queue("a@example.org", signed)), `"verified":true`)
	e.check()
}

func TestInteropNoticesAndHistoriesAreWrittenWithoutADefect(t *testing.T) {
	e := &examined{Process: serveFrozen(t), folder: t.TempDir()}
	gate := rig.Listen(t, nil)
	e.Control("PUT", "/scenario",
		"{"+rig.GateTo(gate)+`, history: [{vendor: eevid, count: 9}, {vendor: sp247, count: 9},
		{vendor: surenotify, count: 9}], mailboxes: [{match: "*@wide.example", timeline: [{do: deliver},
		{do: bounce, reason: "Postfach `+strings.Repeat("ü", 600)+`"}]}]}`).OK(200)
	for _, to := range []string{
		"late-bounce@mockmail.test", "stuck@mockmail.test",
		"reply@mockmail.test", "out-of-office@mockmail.test", "a@wide.example",
	} {
		e.Queue(to, `"customParameters":{"bounceGateIds":"htvbcrfX"}`, `"gateIds":[]`)
		rig.NoError(t, e.TryMail("sender@example.com", "Subject: =?utf-8?q?Gr=C3=BC=C3=9Fe?=\r\n\r\nx\r\n", to))
	}
	rig.NoError(t, e.TryMail("sender@example.com", "Subject: s\r\n\r\nx\r\n", "用戶@wide.example"))
	rig.NoError(t, e.SFTP().Put("incoming/Kunden März.csv", rig.SmallCSV))
	rig.Fails(t, e.SFTP().Put("incoming/bad.csv", "email\n"))
	e.Advance("3d")

	for _, post := range gate.Got() {
		e.add(string(rig.Must(base64.StdEncoding.DecodeString(post.At("data")))))
	}
	for _, id := range e.Get("/messages?limit=100").Each("items", "id") {
		e.add(e.Source(id))
	}
	rig.Equal(t, len(e.want), 4+27+11+5+2) // answers, histories, sends, eEvidence's notices and QAS's
	e.check()
}
