package mail_test

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// reading is a mail, the fields of its message, and the codes of its findings.
type reading struct{ source, want, findings string }

// bySMTP sends source as one chunk, so that no client mends its line ends.
func bySMTP(r *rig.Rig, source string) string {
	c := rig.Must(r.DialSMTP())
	rig.NoError(r.T, c.Mail(r.Login.EevidEmail))
	rig.NoError(r.T, c.Rcpt("a@example.org"))
	rig.Must(fmt.Fprintf(c.Text.W, "BDAT %d LAST\r\n%s", len(source), source))
	rig.NoError(r.T, c.Text.W.Flush())
	_, _, err := c.Text.ReadResponse(250)
	rig.NoError(r.T, err)
	return r.Get("/messages").At("items.0.id")
}

func byLink(r *rig.Rig, source string) string {
	return r.Queue("a@example.org", `"data":`+rig.Quote(source))
}

// reads sends each mail both ways. JSON cannot carry one that is not UTF-8.
func reads(t *testing.T, cases map[string]reading) {
	server := rig.Start(t, "")
	for name, c := range cases {
		for way, send := range map[string]func(*rig.Rig, string) string{"smtp": bySMTP, "link": byLink} {
			if way == "link" && !utf8.ValidString(c.source) {
				continue
			}
			t.Run(name+"/"+way, func(t *testing.T) {
				r := server.In(t).Sandbox("")
				r.Message(send(r, c.source)).Has(c.want)
				codes := r.Get("/findings?severity=all").Each("items", "code")
				slices.Sort(codes)
				rig.Equal(t, strings.Join(slices.Compact(codes), " "), c.findings)
			})
		}
	}
}

func multipart(subtype string, parts ...string) string {
	boundary, _, _ := strings.Cut(subtype, ";")
	return "Content-Type: multipart/" + subtype + "; boundary=" + boundary + "\r\n\r\n--" + boundary + "\r\n" +
		strings.Join(parts, "\r\n--"+boundary+"\r\n") + "\r\n--" + boundary + "--\r\n"
}

func encoded(contentType, data string) string {
	return "Content-Type: " + contentType + "\r\nContent-Transfer-Encoding: base64\r\n\r\n" +
		base64.StdEncoding.EncodeToString([]byte(data))
}

func htmlPart(document string) string { return "Content-Type: text/html\r\n\r\n" + document }

func subject(value string) string { return "Subject: " + value + "\r\n\r\nx" }

const pdf = "Content-Type: application/pdf; name=a.pdf\r\n\r\n%PDF"

func TestTheHeaderEndsWhereAMailServerEndsIt(t *testing.T) {
	reads(t, map[string]reading{
		"no empty line": {"Subject: Hi\r\nYour code is 1234\r\nBye\r\n",
			`{"subject":"Hi","text":"Your code is 1234\r\nBye\r\n"}`, "broken-mime"},
		"a colon in the text": {"Subject: Hi\r\nYour code: 1234", `{"text":"Your code: 1234"}`, "broken-mime"},
		"a link": {
			"Subject: Hi\r\nhttps://example.org/a", `{"links":["https://example.org/a"]}`, "broken-mime",
		},
		"a tag":                        {"Content-Type: text/html\r\n<b>Code:1", `{"html":"<b>Code:1"}`, "broken-mime"},
		"a lone line":                  {"Hello there\r\n", `{"subject":"","text":"Hello there\r\n"}`, "broken-mime"},
		"text that looks like a field": {"Code: 1234\r\nBye", `{"text":"Code: 1234\r\nBye"}`, "broken-mime"},
		"an indented line":             {"  Subject: Hi\r\n\r\nx", `{"text":"  Subject: Hi\r\n\r\nx"}`, "broken-mime"},
		"in a part": {
			multipart("mixed", "Hello there", pdf), `{"text":"Hello there","attachments":[{}]}`, "broken-mime",
		},
		"mbox": {"From jo@example.org Mon Jan  5 09:00:00 2026\r\n" + subject("Hi"),
			`{"subject":"Hi","text":"x"}`, "odd-mime"},
		"text that starts with From": {
			"From all of us\r\nthanks", `{"text":"From all of us\r\nthanks"}`, "broken-mime",
		},
		"a space before the colon": {"Subject : Hi\r\n\r\nx", `{"subject":"Hi","text":"x"}`, ""},
		"no body":                  {"Subject: Hi\r\nCode: 1234\r\n", `{"subject":"Hi","text":""}`, "odd-mime"},
		"spelled line ends":        {`Subject: Hi\r\n\r\nBody`, `{"subject":"Hi\\r\\n\\r\\nBody"}`, "broken-mime"},
		"spelled line feeds":       {`Subject: Hi\n\nBody`, `{"text":""}`, "broken-mime"},
		"a path":                   {subject(`C:\r\new`), `{"subject":"C:\\r\\new"}`, ""},
	})
}

func TestLinesThatAServerMayRefuseAreReadAndReported(t *testing.T) {
	const shown = `{"subject":"Hi","text":"x"}`
	reads(t, map[string]reading{
		"LF":       {"Subject: Hi\n\nx", shown, "bare-line-end"},
		"CR":       {"Subject: Hi\r\rx", shown, "bare-line-end"},
		"CR CR LF": {"Subject: Hi\r\r\n\r\r\nx", shown, "bare-line-end"},
		"LF in parts": {strings.ReplaceAll(multipart("mixed", "\r\nx", pdf), "\r", ""),
			`{"text":"x","attachments":[{"size":4}]}`, "bare-line-end"},
		"998 bytes": {"\r\n" + strings.Repeat("x", 998) + "\r\n", `{"text":"~x{998}\r\n"}`, ""},
		"999 bytes": {"\r\n" + strings.Repeat("x", 999) + "\r\n", `{"text":"~x{999}\r\n"}`, "broken-mime"},
		"a binary part": {multipart("mixed", "\r\nx",
			"Content-Type: a/b\r\nContent-Transfer-Encoding: binary\r\n\r\n\n\xff\r"),
			`{"attachments":[{"size":3}]}`, ""},
	})
}

func TestTransferEncodingsAreReadPastTheirMistakes(t *testing.T) {
	const b64, qp = "Content-Transfer-Encoding: base64\r\n\r\n", "Content-Transfer-Encoding: quoted-printable\r\n\r\n"
	const hello = `{"text":"Hello"}`
	reads(t, map[string]reading{
		"unpadded":         {b64 + "SGVsbG8\r\n", hello, "broken-mime"},
		"padded too much":  {b64 + "SGVsbG8===", hello, "broken-mime"},
		"padded per chunk": {b64 + "SGU=\r\nbGxv\r\n", hello, ""},
		"spaces":           {b64 + " SGVs \r\n\tbG8=", hello, ""},
		"junk":             {b64 + "SG!Vs*bG8=", hello, "broken-mime"},
		"soft breaks":      {qp + "He=\r\nl=6c=  \r\n=6F", hello, ""},
		"never encoded":    {qp + "<a href=\"x\">\x01=\r\n=Z", `{"text":"<a href=\"x\">\u0001=Z"}`, "broken-mime"},
		"unknown":          {"Content-Transfer-Encoding: rot13\r\n\r\nHello", hello, "broken-mime"},
	})
}

func TestEncodedWordsAreReadAsMailProgramsReadThem(t *testing.T) {
	const cafe, order = `{"subject":"Café"}`, `{"subject":"订单确认"}`
	reads(t, map[string]reading{
		"unpadded":     {subject("=?utf-8?B?Q2Fmw6k?="), cafe, "odd-mime"},
		"split GB2312": {subject("=?gb2312?B?tqm1?=\r\n =?GB2312?B?pci3yM8=?="), order, "odd-mime"},
		"split UTF-8":  {subject("=?utf-8?Q?Caf=C3?= =?utf-8?B?qQ==?="), cafe, "odd-mime"},
		"split Big5":   {subject("=?big5?Q?=A4?= =?big5?Q?=40?="), `{"subject":"一"}`, "odd-mime"},
		"Latin-1":      {subject("=?iso-8859-1?Q?=80?="), `{"subject":"€"}`, ""},
		"two charsets": {subject("=?iso-8859-1?q?Ca?=\t=?utf-8*fr?q?f=C3=A9?="), cafe, ""},
		"among words":  {subject("a =?utf-8?q?b_c?= d=?utf-8?q?e? f?="), `{"subject":"a b c de? f"}`, ""},
		"UTF-16":       {subject("=?utf-16?b?/v8AQwBh?= =?utf-16?b?/v8AZgDp?="), cafe, ""},
		"ISO-2022-JP": {
			subject("=?iso-2022-jp?B?GyRCRnwbKEI=?= =?iso-2022-jp?B?GyRCS1wbKEI=?="), `{"subject":"日本"}`, "",
		},
		"unknown charset": {subject("=?klingon?q?Caf=E9?="), cafe, "bad-charset"},
		"no word":         {subject("2 =? 3 ?="), `{"subject":"2 =? 3 ?="}`, ""},
		"raw bytes": {"Content-Type: text/plain; charset=gbk\r\n" + subject("\xb6\xa9\xb5\xa5\xc8\xb7\xc8\xcf"),
			order, "bad-charset"},
		"a file name": {`Content-Type: a/b; name="=?gb2312?B?tqm1?= =?gb2312?B?pQ?="` + "\r\n\r\nx",
			`{"attachments":[{"name":"订单"}]}`, "odd-mime"},
	})
}

func TestCharsetsAreFoundOrTheGuessIsReported(t *testing.T) {
	const cafe = `{"text":"Café"}`
	text := func(charset, data string) string { return encoded("text/plain; charset="+charset, data) }
	reads(t, map[string]reading{
		"UTF-16 big":           {text("UTF-16", "\xfe\xff\x00C\x00a\x00f\x00\xe9"), cafe, ""},
		"UTF-16 little":        {text("UTF-16", "\xff\xfeC\x00a\x00f\x00\xe9\x00"), cafe, ""},
		"UTF-16 unmarked":      {text("utf-16", "C\x00a\x00f\x00\xe9\x00"), cafe, ""},
		"UTF-32":               {text("utf-32", "\xff\xfe\x00\x00\xe9\x00\x00\x00"), `{"text":"é"}`, ""},
		"ISO-2022-JP as ASCII": {text("us-ascii", "\x1b$BF|\x1b(B"), `{"text":"日"}`, "odd-mime"},
		"a comment":            {text("koi8-r (Cyrillic)", "\xf0"), `{"text":"П"}`, ""},
		"no semicolon":         {encoded("text/plain charset=koi8-r", "\xf0"), `{"text":"П"}`, "broken-mime"},
		"a comma":              {encoded("text/html, charset=koi8-r", "\xf0"), `{"html":"П"}`, "broken-mime"},
		"a type in quotes":     {encoded(`"text/html"`, "x"), `{"html":"x"}`, "broken-mime"},
		"UTF-7":                {text("utf-7", "Caf+AOk- +-"), `{"text":"Café +"}`, ""},
		"a marked UTF-8":       {text("iso-8859-1", "\uFEFFCafé"), cafe, ""},
		"Python's name":        {text("mac_roman", "Caf\x8e"), cafe, ""},
		"Java's name":          {text("ISO8859_15", "\xa4"), `{"text":"€"}`, ""},
		"unknown":              {text("klingon", "Caf\xe9"), cafe, "bad-charset"},
		"not that charset":     {text("utf-8", "Caf\xe9"), `{"text":"Caf\ufffd"}`, "bad-charset"},
		"none":                 {encoded("text/plain", "Café"), cafe, "odd-mime"},
		"UTF-8 mislabelled":    {text("iso-8859-1", "Café"), `{"text":"CafÃ©"}`, "odd-mime"},
		"meta": {
			encoded("text/html", "<meta charset=gb2312>\xb6\xa9"), `{"html":"<meta charset=gb2312>订"}`, "",
		},
		"meta, outdated":  {encoded("text/html", "<meta charset=gb2312>订"), `{"html":"<meta charset=gb2312>订"}`, ""},
		"meta, overruled": {encoded("text/html; charset=latin1", "<meta charset=big5>\xe9"), `{"html":"~.*>é"}`, ""},
		"http-equiv": {encoded("text/html",
			`<META http-equiv="Content-Type" content="text/html; charset=big5">`+"\xa4\xa4"),
			`{"html":"~.*>中"}`, ""},
	})
}

func TestEveryPartIsShownOrAttached(t *testing.T) {
	one, two := htmlPart(`<a href="https://example.org/1">`), htmlPart(`<a href="https://example.org/2">`)
	const both = `"links":["https://example.org/1","https://example.org/2"]`
	reads(t, map[string]reading{
		"HTML around a file": {multipart("mixed", one, pdf, two),
			`{"html":"~(?s).*/1.*/2.*",` + both + `,"attachments":[{"name":"a.pdf"}]}`, ""},
		"text around a file": {multipart("mixed", "\r\nhttps://example.org/1", pdf, "\r\nhttps://example.org/2"),
			`{"text":"https://example.org/1\r\nhttps://example.org/2",` + both + `}`, ""},
		"as Apple Mail writes it": {multipart("alternative",
			"\r\nhttps://example.org/0", multipart("mixed", one, pdf, two)),
			`{"text":"https://example.org/0",` + both + `,"attachments":[{}]}`, ""},
		"a list's footer": {multipart("mixed", one, "\r\nhttps://example.org/2"), `{` + both + `}`, ""},
		"the last alternative": {multipart("alternative", one, two),
			`{"links":["https://example.org/2"],"attachments":[{"content_type":"text/html"}]}`, ""},
		"a related document": {multipart(`related; start="<2>"`, "Content-ID: <1>\r\n"+one, "Content-ID: <2>\r\n"+two),
			`{"links":["https://example.org/2"],"attachments":[{"content_id":"1"}]}`, ""},
		"a digest": {
			multipart("digest", "\r\n"+subject("Hi")), `{"attachments":[{"content_type":"message/rfc822"}]}`, "",
		},
		"a comment after the boundary": {
			strings.Replace(multipart("mixed", one, two), "=mixed", "=mixed (c)", 1), `{` + both + `}`, "",
		},
		"no subtype": {"Content-Type: text\r\n\r\nx", `{"text":"x"}`, "broken-mime"},
		"a wrong boundary": {"Content-Type: multipart/mixed; boundary=a\r\n\r\n--b\r\n\r\nx\r\n--b--",
			`{"text":"--b\r\n\r\nx\r\n--b--"}`, "broken-mime"},
		"no boundary": {"Content-Type: multipart/mixed\r\n\r\nx", `{"text":"x"}`, "broken-mime"},
		"no closing boundary": {strings.TrimSuffix(multipart("mixed", one, two), "--mixed--\r\n"), `{` + both + `}`,
			"broken-mime"},
		"an inner one not closed": {
			multipart("mixed", strings.TrimSuffix(multipart("alternative", "\r\nx"), "\r\n--alternative--\r\n"), pdf),
			`{"text":"x","attachments":[{"size":4}]}`, "broken-mime"},
	})
}

func TestOnlyABrokenMailIsHalfDone(t *testing.T) {
	r := rig.Start(t, "")
	for _, source := range []string{
		"Subject: Hi\n\nx", "\r\n" + strings.Repeat("x", 1500),
		encoded("text/plain; charset=klingon", "x"), "no header",
	} {
		bySMTP(r, source)
	}
	r.Advance("1s")
	r.JList("/full").Lists("", "status", "H S S S")
	r.Found("bare-line-end", "a bare LF in line 1")
	r.Found("broken-mime", "a line of 1500 bytes (line 2)")
	r.Found("bad-charset", `"klingon"`)
}

func TestThePreviewShowsEveryBodyAndEmbeddedImage(t *testing.T) {
	r := rig.Start(t, "")
	id := byLink(r, multipart("mixed", multipart("related",
		htmlPart(`<img src="CID:a%40b"><img src="cid:svg"><img src="cid:text"><img src="cid:%">`),
		"Content-ID: <a@b>\r\n"+encoded("application/octet-stream", "GIF89a"),
		"Content-ID: <svg>\r\n"+encoded("application/octet-stream; name=a.SVG", "<svg/>"),
		"Content-ID: <text>\r\n"+encoded("application/octet-stream", "no image")),
		encoded("image/png", "unnamed"), "\r\n<b>footer"))
	rig.Contains(t, r.Get("/messages/"+id+"/preview").Body,
		`<img src="data:image/gif;base64,R0lGODlh"/><img src="data:image/svg+xml;base64,PHN2Zy8+"/><img/><img/>`,
		"&lt;b&gt;footer</pre>")
}
