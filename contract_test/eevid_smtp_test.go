package contract_test

import (
	"encoding/base64"
	"net/smtp"
	"strings"
	"testing"
)

const plainMail = "Subject: s\r\n\r\nbody\r\n"

// say sends one SMTP command, and asserts the code of its reply.
func say(t *testing.T, c *smtp.Client, code int, command string) {
	t.Helper()
	noError(t, c.Text.PrintfLine("%s", command))
	_, _, err := c.Text.ReadResponse(code)
	noError(t, err)
}

func TestEevidTypesFollowSenderAndRecipient(t *testing.T) {
	r := start(t, "mailboxes: [{match: '*@eevid.com', like: bounce}]") // filed mail goes to no mailbox
	noError(t, r.tryMail("Sender@Example.com", plainMail, "a@example.org.eevid.com", "b@example.org.EEVID.com", "register@eevid.com"))
	noError(t, r.tryMail("stranger@example.net", plainMail, "sender@example.com"))
	r.jlist("").lists("", "type", "IN FILE OUT OUT").lists("", "to", "sender@example.com register@eevid.com b@example.org a@example.org")
	r.advance("1s")
	r.jlist("/full").lists("", "status", "S S S S")
	equal(t, r.source(r.jlist("/full").at("0.id")), plainMail)
}

func TestEevidRefusesAStrangersOtherMail(t *testing.T) {
	r := start(t, "")
	for _, to := range []string{"a@example.org", "a@example.org.eevid.com", "register@eevid.com"} {
		fails(t, r.tryMail("stranger@example.net", plainMail, to), "550")
	}
	fails(t, r.tryMail("sender@example.com", plainMail, "a@localhost"), "553")
	r.found("bad-credentials", "stranger@example.net")
	r.get("/messages").has(`{"total":0}`)
}

func TestEevidAuthenticatedUserOwnsTheRecord(t *testing.T) {
	r := start(t, "vendors: {eevid: {accounts: [{users: [{email: no-password@example.org, private_key: k}]}]}}")
	fails(t, must(r.dialSMTP()).Auth(smtp.PlainAuth("", "no-password@example.org", "", "127.0.0.1")), "535")
	encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	plain := must(r.dialSMTP())
	noError(t, plain.Auth(smtp.PlainAuth("", "other@example.com", "test", "127.0.0.1")))
	noError(t, transact(plain, "sender@example.com", plainMail, "plain@example.org"))

	login := must(r.dialSMTP())
	say(t, login, 250, "EHLO test")
	say(t, login, 334, "AUTH LOGIN")
	say(t, login, 334, encode("other@example.com"))
	say(t, login, 535, encode("wrong"))
	say(t, login, 334, "AUTH LOGIN "+encode("other@example.com"))
	say(t, login, 235, encode("test"))
	noError(t, transact(login, "anybody@example.net", plainMail, "login@example.org"))

	fails(t, must(r.dialSMTP()).Auth(smtp.PlainAuth("", "test", "test", "127.0.0.1")), "535")
	r.jlist("").is(200, `[]`)
	r.login.eevidKey = "0123456789_OTHERKEY"
	r.jlist("").lists("", "to", "login@example.org plain@example.org")
}

func TestEevidSpeaksModernSMTP(t *testing.T) {
	r := start(t, "")
	c := must(r.dialSMTP())
	for extension, want := range map[string]string{"8BITMIME": "", "SMTPUTF8": "", "STARTTLS": "", "AUTH": "PLAIN LOGIN", "SIZE": "52428800"} {
		offered, detail := c.Extension(extension)
		equal(t, offered && detail == want, true)
	}
	say(t, c, 250, "MAIL FROM:<sender@example.com>")
	say(t, c, 553, "RCPT TO:<用戶@例子.example>")
	noError(t, c.Reset())
	config := r.roots()
	config.ServerName = "localhost"
	noError(t, c.StartTLS(config))
	noError(t, transact(c, "sender@example.com", "Subject: 你好\r\n\r\n你好\r\n", "用戶@例子.example"))
	r.jlist("").has(`[{"to":"用戶@例子.example","subject":"你好"}]`)
}

func TestEevidTakesMailUnderFiftyMiB(t *testing.T) {
	r := start(t, "")
	c := must(r.dialSMTP())
	say(t, c, 250, "EHLO test")
	say(t, c, 552, "MAIL FROM:<sender@example.com> SIZE=52428801")
	line := strings.Repeat("x", 510) + "\r\n"
	large := "Subject: s\r\n\r\n" + strings.Repeat(line, 50<<11-1)
	noError(t, transact(c, "sender@example.com", large, "fits@example.org"))
	fails(t, transact(c, "sender@example.com", large+line, "over@example.org"), "552")
	r.jlist("").lists("", "to", "fits@example.org")
}

func TestEevidDecodesSubjectsAndFileNames(t *testing.T) {
	r := start(t, "")
	source := "Subject: =?big5?B?tPq41Q==?= =?iso-8859-15?q?_=A4?=\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nbody\r\n"
	for _, header := range []string{
		`Content-Disposition: attachment; filename="=?utf-8?q?Gr=C3=BC=C3=9Fe.pdf?="`,
		`Content-Disposition: attachment; filename*=utf-8''%E5%90%88%E5%90%8C.pdf`,
		"Content-Disposition: attachment;\r\n filename*0*=iso-8859-1'es'a%F1o;\r\n filename*1=\" 2026.pdf\"",
		`Content-Disposition: attachment; filename*=shift_jis''%93%FA%96%7B.txt`,
		"Content-Type: application/pdf; name=\"caf\xe9.pdf\"",
		`Content-Disposition: attachment; filename=no quotes.pdf`,
		`Content-Disposition: attachment; filename*=UTF-8''Rechnung%20(1).pdf`,
		`Content-Disposition: attachment; filename*0="long"; filename*1="name.pdf"; size=12 KB`,
		"Content-Type: text/plain; name=\"=?big5_tw?b?pKSk5Q==?= =?cp932?b?k/qWew==?=\"\r\nContent-Transfer-Encoding: 7bit (plain)",
	} {
		source += "--b\r\n" + header + "\r\n\r\ndata\r\n"
	}
	noError(t, r.tryMail("sender@example.com", source+"--b--\r\n", "a@example.org"))
	r.advance("1s")
	r.jlist("/full").has(`[{"status":"S","subject":"測試 €","af":["Grüße.pdf","合同.pdf","año 2026.pdf","日本.txt","café.pdf","no quotes.pdf",
		"Rechnung (1).pdf","longname.pdf","中文日本"]}]`)
}

func TestEevidBrokenMIMEIsHalfDone(t *testing.T) {
	r := start(t, "")
	for _, source := range []string{
		"Content-Type: multipart/mixed\r\n\r\nno boundary\r\n",
		"Content-Type: multipart/mixed; boundary=b\r\n\r\nno part\r\n",
		"Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nnever closed\r\n",
		"Content-Transfer-Encoding: base64\r\n\r\n!!!\r\n",
		"this is no header\r\n\r\nbody\r\n",
	} {
		noError(t, r.tryMail("sender@example.com", source, "a@example.org"))
	}
	noError(t, r.tryMail("sender@example.com", "Content-Type: multipart/mixed\r\n\r\n", "bounce@mockmail.test"))
	r.advance("1s")
	r.jlist("").lists("", "status", "H H H H H E").lists("", "rcode", "250 250 250 250 250 500")
	r.found("broken-mime", "no boundary")
}

func TestEevidXFieldIsZeroOrCutAtSixty(t *testing.T) {
	r := start(t, "")
	sixty := strings.Repeat("A1", 30)
	send := func(header string) { noError(t, r.tryMail("sender@example.com", header+plainMail, "a@example.org")) }
	send("")
	send("x-eevid-sourceid: " + sixty + "\r\n")
	r.noFindings()
	send("X-eEvid-SourceID: " + sixty + "Z\r\n")
	send("X-eEvid-SourceID: order-7\r\n")
	r.jlist("").lists("", "xfield", "order-7 "+sixty+" "+sixty+" 0")
	r.found("eevid-source-id", "61 characters")
	r.found("eevid-source-id", "order-7")
}
