package mail_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func plainPart(parameters, text string) string {
	return encoded("text/plain; charset=utf-8"+parameters, text)
}

func TestBodyFindsWhatAReaderSees(t *testing.T) {
	server := rig.Start(t, "")
	const flowed = "; format=flowed; delsp=yes"
	for name, c := range map[string]struct{ source, query, found string }{
		"wrapped HTML":    {htmlPart("Please reset\r\n   your password"), "reset your password", "1"},
		"wrapped text":    {plainPart("", "Please reset\r\n   your password"), "reset your password", "1"},
		"bold":            {htmlPart("It is <b>valid</b> today."), "is valid today", "1"},
		"an entity":       {htmlPart("Total:&nbsp;5 EUR"), "Total: 5 EUR", "1"},
		"cells, joined":   {htmlPart("<td>one</td><td>two</td>"), "onetwo", "0"},
		"cells":           {htmlPart("<td>one</td><td>two</td>"), "one two", "1"},
		"the markup":      {htmlPart("It is <b>valid</b>"), "<B>valid", "1"},
		"lines, joined":   {plainPart("", "one\r\ntwo"), "onetwo", "0"},
		"a flowed word":   {plainPart(flowed, "is hun \r\nter2 and  \r\nmore"), "is hunter2 and more", "1"},
		"a flowed quote":  {plainPart(flowed, "> is hun \r\n> ter2"), "is hunter2", "1"},
		"a quotation":     {plainPart("", "> reset your\r\n> password"), "reset your password", "1"},
		"wrapped Chinese": {plainPart("", "您的密碼\r\n是"), "密碼是", "1"},
		"two parts":       {multipart("mixed", htmlPart("<b>one</b><!--"), pdf, htmlPart("two")), "one two", "1"},
		"the alternative": {multipart("alternative", "\r\none\r\ntwo", htmlPart("x")), "one two", "1"},
		"across alternatives": {
			multipart("alternative", "\r\none", htmlPart("two")), "two one", "0",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := server.In(t).Sandbox("")
			bySMTP(r, c.source)
			r.Get("/messages?body=" + url.QueryEscape(c.query)).Has(`{"total":` + c.found + `}`)
		})
	}
}

func TestAPasswordInBoldFailsACheckThatNoMailHasIt(t *testing.T) {
	r := rig.Start(t, `expect: [{messages: {body: "password is hunter2"}, count: 0}]`)
	sendHTML(r, "Your password is safe")
	r.Get("/verdict").Has(`{"passed":true}`)
	sendHTML(r, "Your password is <b>hunter2</b>")
	r.Get("/verdict").Has(`{"passed":false}`)
}

func TestOnlyAMessageWithNoTextPartHasVisibleText(t *testing.T) {
	r := rig.Start(t, "")
	const document = "<style>p{}</style><h1>Hi</h1><p>Fish &amp;\r\n <b>chips</b>"
	r.Message(sendHTML(r, document)).Has(`{"text":"","visible_text":"Hi\nFish & chips"}`)
	r.Message(sendHTML(r, "<img>")).Has(`{"visible_text":""}`)
	large := document + strings.Repeat("<i></i>\r\n", 120_000)
	r.Message(bySMTP(r, htmlPart(large))).Has(`{"visible_text":"Hi\nFish & chips"}`)
	rig.Lacks(t, r.Message(bySMTP(r, multipart("alternative", "\r\nHi", htmlPart(document)))).Body, "visible_text")
}
