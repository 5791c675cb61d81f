package eevid_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func lastSource(r *rig.Rig) string { return r.Source(r.Get("/messages?limit=1").At("items.0.id")) }

func TestEevidEndsAMailOnlyAtCRLFDotCRLF(t *testing.T) {
	r := rig.Start(t, "")
	c := dialPlain(r)
	c.play(hello)
	for sent, kept := range map[string]string{
		"":                      "",
		"..a\r\n...\r\n..\r\n":  ".a\r\n..\r\n.\r\n",
		"a\n..btn{}\n..\nb\r\n": "a\n.btn{}\n.\nb\r\n",
		"a\n.btn{}\n.\nb\r\n":   "a\n.btn{}\n.\nb\r\n",
		"a\n.\r\nQUIT\r\n":      "a\n.\r\nQUIT\r\n",
		"a\n...\n\r\n":          "a\n..\n\r\n",
		"a\r.\rb\r..\r\n":       "a\r.\rb\r..\r\n",
		"Body\r\r\n":            "Body\r\r\n",
		"\r\r\r\n..a\r\n":       "\r\r\r\n.a\r\n",
		"a\r\n.\rb\r\n":         "a\r\n\rb\r\n",
		"\x00\xff\r\n":          "\x00\xff\r\n",
	} {
		c.play(sender, recipient, data, "250 "+sent+".")
		rig.Equal(t, lastSource(r), kept)
	}
}

func TestEevidTakesChunksAsTheyAre(t *testing.T) {
	r := rig.Start(t, "")
	c := dialPlain(r)
	c.play(hello, sender, recipient)
	const source = "Subject: s\r\n\r\n..a\n..b\r\n.\r\nno end"
	for _, b := range []byte(source) {
		c.send(fmt.Sprintf("BDAT 1\r\n%c", b))
		c.expect("250")
	}
	c.play("250 BDAT 0 LAST")
	rig.Equal(t, lastSource(r), source)
}

func TestEevidTreatsLongLinesAlikeByDataAndByChunks(t *testing.T) {
	eachWay(t, func(r *rig.Rig, dial func(*rig.Rig) *talk) {
		c := dial(r)
		c.play(hello)
		// At 4,095, the line's CR and LF fall into different buffers.
		for length, code := range map[int]int{1500: 250, 1998: 250, 1999: 500, 2500: 500, 4095: 500, 100_000: 500} {
			source := "Subject: s\r\n\r\n" + strings.Repeat("x", length) + "\r\n"
			c.play(sender, recipient, data, fmt.Sprintf("%d %s.", code, source))
			c.play(sender, recipient, chunk(code, source, " LAST"))
			if code == 250 {
				r.Get("/messages").Has(`{"total":2}`)
				rig.Equal(r.T, lastSource(r), source)
			} else {
				r.Get("/messages").Has(`{"total":0}`)
				rig.Contains(r.T, findings(r, "bad-request bad-request").At("items.0.message"), "a line far over")
			}
			reset(r)
		}
	})
}

func TestEevidTakesMailOfUpToFiftyMiB(t *testing.T) {
	r := rig.Start(t, "")
	c := dialPlain(r)
	line := strings.Repeat("x", 510) + "\r\n"
	full := "Subject: " + strings.Repeat("s", 499) + "\r\n\r\n" + strings.Repeat(line, 50<<11-1)
	rig.Equal(t, len(full), 52428800)
	c.play(hello, "552 MAIL FROM:<sender@example.com> SIZE=52428801",
		sender+" SIZE=52428800", "250 RCPT TO:<data@example.org>", data, "250 "+full+".",
		sender, recipient, data, "552 X"+full+".",
		sender, "250 RCPT TO:<bdat@example.org>", chunk(250, full, " LAST"),
		sender, recipient, chunk(250, "\r\n", ""), chunk(552, full[1:], ""), sender)
	r.JList("").Lists("", "to", "bdat@example.org data@example.org")
	findings(r, "over-limit over-limit over-limit")
}

func TestEevidKeepsNoMailThatBrokeOff(t *testing.T) {
	r := rig.Start(t, "")
	for _, start := range []string{"DATA\r\nSubject: s\n.\n", "BDAT 9 LAST\r\nhalf", "BDAT 4\r\nhalf"} {
		c := dialPlain(r)
		c.play(hello, sender, recipient)
		c.send(start)
		rig.NoError(t, c.conn.Close())
		awaitFinding(r, "bad-request", "broke off")
		r.Get("/messages").Has(`{"total":0}`)
		reset(r)
	}
}
