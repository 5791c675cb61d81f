package eevid_test

import (
	"net/smtp"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestEevidTypesFollowSenderAndRecipient(t *testing.T) {
	r := rig.Start(t, "mailboxes: [{match: '*@eevid.com', like: bounce}]") // filed mail goes to no mailbox
	rig.NoError(t, r.TryMail("Sender@Example.com", rig.PlainMail,
		"a@example.org.eevid.com", "b@example.org.EEVID.com", "register@eevid.com"))
	rig.NoError(t, r.TryMail("stranger@example.net", rig.PlainMail, "sender@example.com"))
	r.JList("").Lists("", "type", "IN FILE OUT OUT").
		Lists("", "to", "sender@example.com register@eevid.com b@example.org a@example.org")
	r.Advance("1s")
	r.JList("/full").Lists("", "status", "S S S S")
	rig.Equal(t, r.Source(r.JList("/full").At("0.id")), rig.PlainMail)
}

func TestEevidRefusesAStrangersOtherMail(t *testing.T) {
	r := rig.Start(t, "")
	for _, to := range []string{"a@example.org", "a@example.org.eevid.com", "register@eevid.com"} {
		rig.Fails(t, r.TryMail("stranger@example.net", rig.PlainMail, to), "550")
	}
	rig.Fails(t, r.TryMail("sender@example.com", rig.PlainMail, "a@localhost"), "553")
	r.Found("bad-credentials", "stranger@example.net")
	r.Get("/messages").Has(`{"total":0}`)
}

func TestEevidAuthenticatedUserOwnsTheRecord(t *testing.T) {
	r := rig.Start(t, "vendors: {eevid: {accounts: [{users: [{email: no-password@example.org, private_key: k}]}]}}")
	rig.Fails(t, rig.Must(r.DialSMTP()).Auth(smtp.PlainAuth("", "no-password@example.org", "", "127.0.0.1")), "535")
	plain := rig.Must(r.DialSMTP())
	rig.NoError(t, plain.Auth(smtp.PlainAuth("", "other@example.com", "test", "127.0.0.1")))
	rig.NoError(t, rig.Transact(plain, "sender@example.com", rig.PlainMail, "plain@example.org"))

	other := encode("other@example.com")
	dialPlain(r).play(hello, "334 AUTH LOGIN", "334 "+other, "535 "+encode("wrong"),
		"334 AUTH LOGIN "+other, "235 "+encode("test"),
		"250 MAIL FROM:<anybody@example.net>", "250 RCPT TO:<login@example.org>", data, body)

	rig.Fails(t, rig.Must(r.DialSMTP()).Auth(smtp.PlainAuth("", "test", "test", "127.0.0.1")), "535")
	rig.NoError(t, r.TryMail("sender@example.com", rig.PlainMail, "envelope@example.org"))
	r.JList("").Lists("", "to", "envelope@example.org")
	r.Login.EevidKey = "0123456789_OTHERKEY"
	r.JList("").Lists("", "to", "login@example.org plain@example.org")
}

func TestEevidSpeaksModernSMTP(t *testing.T) {
	r := rig.Start(t, "")
	c := rig.Must(r.DialSMTP())
	for extension, want := range map[string]string{
		"8BITMIME": "", "SMTPUTF8": "", "STARTTLS": "", "AUTH": "PLAIN LOGIN", "SIZE": "52428800",
		"PIPELINING": "", "CHUNKING": "",
	} {
		offered, detail := c.Extension(extension)
		rig.Equal(t, offered && detail == want, true)
	}
	dialPlain(r).play(hello, sender, "553 RCPT TO:<用戶@例子.example>")
	config := r.Roots()
	config.ServerName = "localhost"
	rig.NoError(t, c.StartTLS(config))
	rig.NoError(t, rig.Transact(c, "sender@example.com", "Subject: 你好\r\n\r\n你好\r\n", "用戶@例子.example"))
	r.JList("").Has(`[{"to":"用戶@例子.example","subject":"你好"}]`)
}

func TestEevidDecodesSubjectsAndFileNames(t *testing.T) {
	r := rig.Start(t, "")
	source := "Subject: =?big5?B?tPq41Q==?= =?iso-8859-15?q?_=A4?=\r\n" +
		"Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nbody\r\n"
	for _, header := range []string{
		`Content-Disposition: attachment; filename="=?utf-8?q?Gr=C3=BC=C3=9Fe.pdf?="`,
		`Content-Disposition: attachment; filename*=utf-8''%E5%90%88%E5%90%8C.pdf`,
		"Content-Disposition: attachment;\r\n filename*0*=iso-8859-1'es'a%F1o;\r\n filename*1=\" 2026.pdf\"",
		`Content-Disposition: attachment; filename*=shift_jis''%93%FA%96%7B.txt`,
		"Content-Type: application/pdf; name=\"caf\xe9.pdf\"",
		`Content-Disposition: attachment; filename=no quotes.pdf`,
		`Content-Disposition: attachment; filename*=UTF-8''Rechnung%20(1).pdf`,
		`Content-Disposition: attachment; filename*0="long"; filename*1="name.pdf"; size=12 KB`,
		"Content-Type: text/plain; name=\"=?big5_tw?b?pKSk5Q==?= =?cp932?b?k/qWew==?=\"\r\n" +
			"Content-Transfer-Encoding: 7bit (plain)",
	} {
		source += "--b\r\n" + header + "\r\n\r\ndata\r\n"
	}
	rig.NoError(t, r.TryMail("sender@example.com", source+"--b--\r\n", "a@example.org"))
	r.Advance("1s")
	r.JList("/full").Has(
		`[{"status":"S","subject":"測試 €","af":["Grüße.pdf","合同.pdf","año 2026.pdf","日本.txt","café.pdf","no quotes.pdf",
		"Rechnung (1).pdf","longname.pdf","中文日本"]}]`)
}

func TestEevidBrokenMIMEIsHalfDone(t *testing.T) {
	r := rig.Start(t, "")
	for _, source := range []string{
		"Content-Type: multipart/mixed\r\n\r\nno boundary\r\n",
		"Content-Type: multipart/mixed; boundary=b\r\n\r\nno part\r\n",
		"Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nnever closed\r\n",
		"Content-Transfer-Encoding: base64\r\n\r\n!!!\r\n",
		"this is no header\r\n\r\nbody\r\n",
	} {
		rig.NoError(t, r.TryMail("sender@example.com", source, "a@example.org"))
	}
	rig.NoError(t, r.TryMail("sender@example.com", "Content-Type: multipart/mixed\r\n\r\n", "bounce@mockmail.test"))
	r.Advance("1s")
	r.JList("").Lists("", "status", "H H H H H E").Lists("", "rcode", "250 250 250 250 250 500")
	r.Found("broken-mime", "no boundary")
}

func TestEevidXFieldIsZeroOrCutAtSixty(t *testing.T) {
	r := rig.Start(t, "")
	sixty := strings.Repeat("A1", 30)
	send := func(header string) {
		rig.NoError(t, r.TryMail("sender@example.com", header+rig.PlainMail, "a@example.org"))
	}
	send("")
	send("x-eevid-sourceid: " + sixty + "\r\n")
	r.NoFindings()
	send("X-eEvid-SourceID: " + sixty + "Z\r\n")
	send("X-eEvid-SourceID: order-7\r\n")
	r.JList("").Lists("", "xfield", "order-7 "+sixty+" "+sixty+" 0")
	r.Found("eevid-source-id", "61 characters")
	r.Found("eevid-source-id", "order-7")
}
