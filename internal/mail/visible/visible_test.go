package visible

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

func htmlMail(document string) *mimemsg.Parsed {
	return &mimemsg.Parsed{Shown: []mimemsg.Body{{IsHTML: true, Text: document}}}
}

func TestTextOfHTML(t *testing.T) {
	for document, want := range map[string]string{
		"Please reset\r\n   your\tpassword":                     "Please reset your password",
		"It is <b>valid</b> today. Total:&nbsp;5&#x202f;&euro;": "It is valid today. Total: 5 €",
		"hun<i>t</i><wbr><o:p>er</o:p><!-- x -->2":              "hunter2",
		"hun&shy;ter&#8203;2&zwnj;&nbsp;&zwnj;&#847; !":         "hunter2 !",
		"👩\u200d💻":                                                               "👩\u200d💻",
		"&lt;b&gt; &amp;amp; 1 < 2":                                              "<b> &amp; 1 < 2",
		"<tr><td>one</td><td>two<tr><th>three":                                   "one two\nthree",
		"a<br>b<BR/>c<hr>d<h6>e</h6>f</p>g<ul><li>h<li>i":                        "a\nb\nc\nd\ne\nf\ng\nh\ni",
		"<p>20<sup>th</sup> May</p>":                                             "20th May",
		"<p hidden>a<sup>1</sup>b</p>c":                                          "c",
		"<pre>a\n  <b>b\nc</b></pre>d\ne":                                        "a\nb\nc\nd e",
		"<p style='white-space: pre-line'>a\nb":                                  "a\nb",
		"<head><title>t</title><style>p{}</style><script>x</script>":             "",
		"<title/>a<noscript><b>b</b></noscript><template><p>c":                   "ab",
		"a<!--[if mso]>b<![endif]--><![if !mso]>c<![endif]>":                     "ac",
		"a<!--[if !mso]><!-->b<!--<![endif]-->":                                  "ab",
		`a <img alt="logo"> b`:                                                   "a b",
		`a<div style="color:red; DISPLAY: none !important"><div>x</div>y</div>b`: "ab",
		"<p hidden>x<p>a<div><span hidden>x</div>b<img hidden>c":                 "a\nbc",
		"<table><tr><td style=visibility:hidden>x<td>a</table>":                  "a",
		`<span style="display:block">a</span>b<div style="display:inline">c`:     "a\nbc",
		strings.Repeat("<b>", 2*maxDepth) + "a<style>x</style><p>b</p>c":         "a\nb\nc",
	} {
		if got := Text(htmlMail(document).Shown); got != want {
			t.Errorf("%.100q shows %q, not %q", document, got, want)
		}
	}
}

func TestQueries(t *testing.T) {
	for _, c := range []struct {
		document, query string
		found           bool
	}{
		{"reset your password.", "Reset\r\n  your\u00a0password\n", true},
		{"Total: 15 EUR, or 5 EUR", " 5 EUR", true},
		{"Total: 15 EUR", " 5 EUR", false},
		{"passwords", "password ", false},
		{"a b", " ", false},
		{"Cafe\u0301", "CAFÉ", true},
		{"Café", "cafe\u0301", true},
		{"Cafe<b>\u0301</b>", "café", true},
		{"κωδικός", "ΚΩΔΙΚΌΣ", true},
		{"Don&rsquo;t sign&#8209;in", "don't sign-in", true},
		{"I ❤\ufe0f you", "i ❤ you", true},
		{"<td>one</td><td>two</td>", "onetwo", false},
		{"<td>一</td><td>二</td>", "一二", false},
		{"您的密碼\n  是", "密碼是", true},
		{"<style>a <b>b</style>", "a b", false},
		{`password is <img alt="hunter2">`, "password is hunter2", true},
		{`password is <img alt="key"> hunter2`, "password is hunter2", true},
		{`password is <input value="hunter2">`, "password is hunter2", true},
		{"password is <span hidden>x</span>hunter2", "password is hunter2", true},
		{"<div style=display:none>password is <b>hunter2</b></div>", "password is hunter2", true},
		{"password is <!--[if mso]><b>hunter2</b><![endif]-->", "password is hunter2", true},
	} {
		if got := NewQuery(c.query).In(Searchable(htmlMail(c.document))); got != c.found {
			t.Errorf("%q in %q: %v", c.query, c.document, got)
		}
	}
}

func FuzzAMailHasItsOwnText(f *testing.F) {
	f.Add("<p hidden>a<td>b&nbsp;<pre>c\n<!--[if mso]><!--[if x]>d", true)
	f.Add("> a \r\n> b\u200d\r\n-- \r\n", false)
	f.Fuzz(func(t *testing.T, body string, isHTML bool) {
		mail := &mimemsg.Parsed{Shown: []mimemsg.Body{{IsHTML: isHTML, Text: body, Flowed: true, DeleteSpace: true}}}
		text := Text(mail.Shown)
		if !utf8.ValidString(text) || text != "" && !NewQuery(text).In(Searchable(mail)) {
			t.Fatalf("%q shows %q, which is not in %q", body, text, Searchable(mail))
		}
	})
}

func BenchmarkSearchable(b *testing.B) {
	const row = `<tr><td style="padding:8px;font-family:Arial,sans-serif;color:#333"><img alt="Tea" src="cid:a">` +
		`<a href="https://example.com/tea">Green tea</a>, picked in spring&nbsp;and <b>dried</b> slowly</td></tr>`
	for name, document := range map[string]string{
		"30 KB":              strings.Repeat(row, 30_000/len(row)),
		"unclosed tags":      strings.Repeat("<b id=1><p>x", 100_000),
		"stray end tags":     strings.Repeat("<b>", maxDepth) + strings.Repeat("</i>", 300_000),
		"comment in comment": strings.Repeat("<!--[if mso]>", 100_000),
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(document)))
			b.ReportAllocs()
			for mail := htmlMail(document); b.Loop(); {
				Searchable(mail)
			}
		})
	}
}
