package eevid_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// refusal is a conversation whose last step is refused, and a part of the finding that this makes.
type refusal struct {
	cause string
	steps []string
}

func refused(cause string, steps ...string) refusal { return refusal{cause, steps} }

// playRefusals asserts that each makes one finding, pipelined or not, and that the conversation goes on.
func playRefusals(t *testing.T, code string, refusals ...refusal) {
	eachWay(t, func(r *rig.Rig, dial func(*rig.Rig) *talk) {
		for _, one := range refusals {
			c := dial(r)
			c.play(one.steps...)
			c.play("250 NOOP")
			dial(r).pipeline(append(slices.Clone(one.steps), "250 NOOP")...)
			found := findings(r, code+" "+code)
			rig.Contains(r.T, found.At("items.0.message"), one.cause)
			status := r.Get("/requests/" + found.At("items.0.request_id")).At("status")
			rig.Equal(r.T, status, one.steps[len(one.steps)-1][:3])
			reset(r)
		}
	})
}

func TestEevidRefusesCommandsOutOfOrder(t *testing.T) {
	login, part := authPlain("sender@example.com", "test"), chunk(250, "Subject: s\r\n", "")
	playRefusals(t, "bad-request",
		refused("EHLO first", "503 MAIL FROM:<sender@example.com>"),
		refused("EHLO first", "503 RCPT TO:<a@example.org>"),
		refused("EHLO first", "503 DATA"),
		refused("EHLO first", "503 "+login),
		refused("No MAIL", hello, "503 RCPT TO:<a@example.org>"),
		refused("No MAIL", hello, "503 DATA"),
		refused("No MAIL", hello, chunk(503, "QUIT\r\n", " LAST")),
		refused("No MAIL", hello, sender, "250 RSET", "503 RCPT TO:<a@example.org>"),
		refused("No MAIL", hello, sender, recipient, hello, "503 DATA"),
		refused("No MAIL", hello, sender, recipient, data, body, "503 RCPT TO:<a@example.org>"),
		refused("No RCPT", hello, sender, "503 DATA"),
		refused("No RCPT", hello, sender, chunk(503, "QUIT\r\n", "")),
		refused(`"MAIL FROM:<>" was refused: 503`, hello, sender, "503 MAIL FROM:<>"),
		refused("under way", hello, sender, recipient, part, "503 MAIL FROM:<>"),
		refused("under way", hello, sender, "503 "+login),
		refused("STARTTLS", hello, sender, "503 STARTTLS"),
		refused("Already", hello, "235 "+login, "503 "+login),
		refused("Already", hello, "235 "+login, "250 RSET", hello, "503 AUTH LOGIN"),
		refused("BDAT has begun", hello, sender, recipient, part, "503 DATA"),
		refused("BDAT has begun", hello, sender, recipient, part, "503 RCPT TO:<b@example.org>"),
	)
}

func TestEevidKeepsTheMailWhenACommandIsOutOfOrder(t *testing.T) {
	r := rig.Start(t, "")
	dialPlain(r).play(hello, sender, recipient,
		"503 MAIL FROM:<other@example.com>", "250 RCPT TO:<b@example.org>", data, body)
	r.JList("").Lists("", "to", "b@example.org a@example.org")
}

func TestEevidGivesEachRefusedCommandAFinding(t *testing.T) {
	playRefusals(t, "bad-request",
		refused("FROB", "500 FROB"),
		refused("XCLIENT", hello, "500 XCLIENT ADDR=192.0.2.1"),
		refused("no command", hello, "500 Subject: s"),
		refused("argument required", "501 EHLO"),
		refused("longer than 2000", hello, "500 NOOP "+strings.Repeat("x", 1994)),
		refused("longer than 2000", hello, "500 MAIL FROM:<"+strings.Repeat("x", 20_000)+"@example.com>"),
		refused("FROM:<address>", hello, "501 MAIL FROM:<Jo <jo@example.com>>"),
		refused("TO:<address>", hello, sender, "501 RCPT TO:<>"),
		refused("TO:<address>", hello, sender, "501 RCPT TO:<a b@example.org>"),
		refused("not an e-mail address", hello, sender, "553 RCPT TO:<a..b@example.org>"),
		refused("COLOUR=red", hello, "555 MAIL FROM:<sender@example.com> COLOUR=red"),
		refused("SIZE", hello, "501 MAIL FROM:<sender@example.com> SIZE=big"),
		refused("NOTIFY", hello, sender, "555 RCPT TO:<a@example.org> NOTIFY=NEVER"),
		refused("no argument", hello, sender, recipient, "501 DATA now"),
		refused("no argument", "501 STARTTLS now"),
		refused("takes a size", hello, sender, recipient, "501 BDAT many"),
		refused("takes a size", hello, sender, recipient, chunk(501, "QUIT\r\n", " FIRST")),
		refused("CRAM-MD5", hello, "504 AUTH CRAM-MD5"),
		refused("Missing", hello, "501 AUTH"),
		refused("base64", hello, "501 AUTH PLAIN !"),
		refused("AUTH LOGIN", hello, "334 AUTH LOGIN", "501 !"),
		refused("AUTH PLAIN", hello, "501 AUTH PLAIN "+encode("no separators")),
		refused("not implemented", hello, "502 TURN"),
	)
}

func TestEevidRefusesWhatIsOverALimit(t *testing.T) {
	thousand := append([]string{hello, sender}, slices.Repeat([]string{recipient}, 1000)...)
	playRefusals(t, "over-limit",
		refused("size", hello, "552 MAIL FROM:<sender@example.com> SIZE=52428801"),
		refused("1000 recipients", append(thousand, "452 "+recipient[4:])...),
	)
}

func TestEevidOnlyWarnsOfAHarmlessProbe(t *testing.T) {
	playRefusals(t, "eevid-smtp-probe",
		refused("HELP", "502 HELP"),
		refused("EXPN", "252 VRFY jo", "502 EXPN staff"),
		refused("empty line", "500 "),
		refused("cancelled", hello, "334 AUTH LOGIN", "501 *"),
	)
	r := rig.Another(t, "")
	dialPlain(r).play("502 HELP")
	r.NoFindings()
}

func TestEevidFindsNothingInASoundConversation(t *testing.T) {
	eachWay(t, func(r *rig.Rig, dial func(*rig.Rig) *talk) {
		c := dial(r)
		c.pipeline("250 NOOP "+strings.Repeat("x", 1993), "250 RSET ", "250 helo x",
			"250 mail from:<sender@example.com>", recipient, chunk(250, "given up\r\n", ""), "250 RSET",
			hello, "235 "+authPlain("sender@example.com", "test"),
			sender, recipient, "250 NOOP", data, body,
			sender, recipient, chunk(250, rig.PlainMail, " last"), "221 QUIT")
		c.ended()
		for _, id := range r.JList("").Lists("", "to", "a@example.org a@example.org").Each("", "id") {
			rig.Equal(r.T, r.Source(id), rig.PlainMail)
		}
		findings(r, "")
	})
}

func TestEevidHangsUpOnAnotherProtocol(t *testing.T) {
	c := dialPlain(rig.Start(t, ""))
	c.play(slices.Repeat([]string{"500 GET / HTTP/1.1"}, 20)...)
	c.expect("421")
	c.ended()
}

func TestEevidKeepsPasswordsOutOfTheJournal(t *testing.T) {
	r := rig.Start(t, "")
	plain, alone := encode("\x00sender@example.com\x00sesame"), encode("sesame")
	c := dialPlain(r)
	c.play("503 AUTH PLAIN "+plain, "503 AUTH LOGIN", "500 "+alone, "500 sesame", hello, "504 AUTH "+alone,
		"501 AUTH PLAIN "+plain+"!", "535 AUTH PLAIN "+plain, "250 NOOP", "500 AUHT PLAIN "+plain,
		"334 AUTH LOGIN "+encode("sender@example.com"), "501 sesame!",
		"334 AUTH LOGIN", "500 "+strings.Repeat(alone, 300))
	c.ended()
	kept := r.Get("/findings").Has(`{"total":10}`).Body + r.Get("/requests").Body
	rig.Lacks(t, strings.ToLower(kept), "sesame", strings.ToLower(plain), strings.ToLower(alone))
}

func TestEevidFilesARefusalInTheSandboxThatItKnows(t *testing.T) {
	eachWay(t, func(r *rig.Rig, dial func(*rig.Rig) *talk) {
		box := r.Sandbox("")
		user, password := box.Login.EevidEmail, box.Get("").At("credentials.eevid.password")
		from := "MAIL FROM:<" + user + ">"
		for _, steps := range [][]string{
			{hello, "235 " + authPlain(user, password), "503 DATA"},
			{hello, "250 " + from, "503 MAIL FROM:<sender@example.com>"},
			{hello, "250 " + from, recipient, data, body, "500 FROB"},
			{hello, "250 MAIL FROM:<stranger@example.net>", "250 RCPT TO:<" + user + ">", "501 DATA now"},
			{hello, "555 " + from + " RET=FULL"},
			{"503 " + from},
		} {
			dial(r).play(steps...)
			findings(box, "bad-request")
			reset(box)
		}
		findings(r, "")
	})
}

func TestEevidFindsNothingInWhatAFaultHasCaused(t *testing.T) {
	eachWay(t, func(r *rig.Rig, dial func(*rig.Rig) *talk) {
		rcpt, later := recipient[4:], `reply: "451 4.3.0 Later"`
		for fault, steps := range map[string][]string{
			"smtp: auth, " + later:   {"451 " + authPlain("sender@example.com", "test"), "500 *"},
			"smtp: mail, " + later:   {"451 " + sender[4:], "503 " + rcpt, "503 DATA"},
			"smtp: rcpt, " + later:   {sender, "451 " + rcpt, chunk(503, rig.PlainMail, " LAST")},
			"smtp: data, " + later:   {sender, recipient, data, "451 " + body[4:]},
			"reject_recipient: true": {sender, "550 " + rcpt, "503 DATA"},
		} {
			r.AddFault("{vendor: eevid, " + fault + "}")
			c := dial(r)
			c.play(hello)
			c.pipeline(steps...)
			findings(r, "")
			c.play("250 RSET", "503 DATA") // the client's own mistake
			findings(r, "bad-request")
			reset(r)
		}
	})
}

func TestEevidReadsNothingBehindADroppedCommand(t *testing.T) {
	r := rig.Start(t, "faults: [{smtp: rcpt, recipient: b@example.org, drop: before}]")
	c := dialPlain(r)
	c.play(hello, sender, recipient)
	c.send("RCPT TO:<b@example.org>\r\nFROB\r\nBDAT 0 LAST\r\n")
	c.ended()
	r.Control("GET", "/requests?min=2&wait=50ms", "").OK(408).Has(`{"total":1}`)
}

func TestEevidGreetsWithItsDomain(t *testing.T) {
	eachWay(t, func(r *rig.Rig, dial func(*rig.Rig) *talk) {
		c := dial(r)
		rig.Equal(r.T, c.play("250 HELO client.example"), "eevid.com Hello client.example")
		first, _, _ := strings.Cut(c.play(hello), "\n")
		rig.Equal(r.T, first, "eevid.com Hello client.example")
	})
}

func TestEevidTakesQuotedLocalParts(t *testing.T) {
	r := rig.Start(t, "")
	c := dialPlain(r)
	c.play(hello, "235 "+authPlain("sender@example.com", "test"))
	for given, kept := range map[string]string{
		`"a b"`: "", `"a..b"`: "", `"a@b"`: "", `"a\"b\\"`: "", `"\"a\""`: "", `"a> AUTH=b"`: "",
		`"a\ b"`: `"a b"`, `"jo"`: "jo",
	} {
		if kept == "" {
			kept = given
		}
		c.play("250 MAIL FROM:<"+given+"@example.net> AUTH=<>",
			"250 RCPT TO:<"+given+"@example.org.eevid.com>", data, body)
		r.Get("/messages?limit=1").Lists("items", "from", kept+"@example.net").Lists("items", "to", kept+"@example.org")
	}
	dialPlain(r).play(hello, `250 MAIL FROM:<"sender"@example.com>`, "250 RCPT TO:<Postmaster>",
		`250 RCPT TO:<@relay.example:"a b"@example.org>`, data, body)
	r.Get("/messages?limit=2").Lists("items", "to", `"a b"@example.org postmaster@eevid.com`)
	findings(r, "")
}

func TestEevidIgnoresTheAuthParameterOfMail(t *testing.T) {
	r := rig.Start(t, "")
	c := dialPlain(r)
	c.play(hello)
	for _, parameters := range []string{
		"AUTH=other@example.com", "AUTH=<other@example.com>", "AUTH=<>", "auth=<a+b=c@example.com>",
		"SIZE=20 AUTH=e+3Dmc2@example.com BODY=8BITMIME",
	} {
		c.play(fmt.Sprintf("%s %s SMTPUTF8", sender, parameters), "250 RCPT TO:<用戶@example.org>", data, body)
	}
	rig.Equal(t, len(r.JList("").Each("", "id")), 5)
	findings(r, "")
}

func TestEevidAnswers421WhenTheSandboxEndsDuringAMail(t *testing.T) {
	eachWay(t, func(r *rig.Rig, dial func(*rig.Rig) *talk) {
		for _, steps := range [][]string{
			{recipient, data, "421 " + body[4:]},
			{recipient, chunk(250, "Subject: s\r\n", ""), chunk(421, "\r\nbody\r\n", " LAST")},
			{"421 " + recipient[4:]},
		} {
			box, last := r.Sandbox(""), len(steps)-1
			interrupt := func(end func()) {
				c := dial(r)
				c.play(hello, "250 MAIL FROM:<"+box.Login.EevidEmail+">")
				c.play(steps[:last]...)
				end()
				c.play(steps[last])
				c.ended()
			}
			interrupt(func() { reset(box) })
			box.Get("/messages").Has(`{"total":0}`)
			findings(box, "eevid-sandbox-ended")
			interrupt(func() { box.Control("DELETE", "", "").OK(204) })
			findings(r, "eevid-sandbox-ended")
			r.NoFindings()
			reset(r)
		}
	})
}

func TestEevidAnswers421WhenTheSandboxEndsBeforeADelayedReply(t *testing.T) {
	box := rig.Start(t, "").Sandbox("faults: [{smtp: data, delay: 4m}]")
	c := dialPlain(box)
	c.play(hello, "250 MAIL FROM:<"+box.Login.EevidEmail+">", recipient, data)
	c.send(rig.PlainMail + ".\r\n")
	box.Get("/messages?wait=30s")
	box.Control("DELETE", "", "").OK(204)
	c.expect("421")
}

func TestEevidLoginOutlastsAResetButNotADeletion(t *testing.T) {
	box := rig.Start(t, "").Sandbox("")
	c := dialPlain(box)
	c.play(hello, "235 "+authPlain(box.Login.EevidEmail, box.Get("").At("credentials.eevid.password")))
	reset(box)
	c.play(sender, recipient, data, body)
	box.Get("/messages").Has(`{"total":1}`)
	box.Control("DELETE", "", "").OK(204)
	c.play("421 " + sender[4:])
}
