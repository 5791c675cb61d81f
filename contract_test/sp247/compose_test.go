package sp247_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestLinkComposeBuildsAMailFromTheZip(t *testing.T) {
	r := rig.Start(t, "")
	archive := rig.ZipOf("img/", "", "body.txt", "\uFEFFHej", "body.html",
		`<img src="img/my%20logo.png"><p style="background:url(cid:bg.gif)">Hej</p>`,
		"img/my logo.png", "\x89PNG\x00", "bg.gif", "GIF", "Rechnung März.pdf", "%PDF\xff")
	id := r.Compose(archive, `"body.txt","body.html"`).
		Is(200, `[{"messageId":`+linkID+`,"refId":"composed","resultCode":1000,"resultDescription":"Queued"}]`).
		At("0.messageId")
	m := rig.ReadMail(t, r.Source(id))
	rig.Equal(t, m.Structure, "mixed(related(alternative(text/plain text/html) image/png image/gif) application/pdf)")
	rig.Equal(t, m.Leaves, []string{"Hej", `<img src="cid:img/my=20logo.png"><p ` +
		`style="background:url(cid:bg.gif)">Hej</p>`, "\x89PNG\x00", "GIF", "%PDF\xff"})
	rig.Equal(t, m.Subject()+m.Header.Get("Bcc"), "Grüße Bcc: spy@example.com")
	r.Message(id).Has(`{"attachments":[{"name":"my logo.png","inline":true,"content_id":"img/my=20logo.png"},` +
		`{"inline":true},{"name":"Rechnung März.pdf","inline":false,"size":5}]}`)
	rig.Equal(t, r.Get("/messages/"+id+"/attachments/2").Body, "%PDF\xff")
}

func TestLinkComposeFindsReferencesAsMailWritesThem(t *testing.T) {
	r := rig.Start(t, "")
	page := `<td background="a.png?v=2" style="background:url('b b.png')"><img srcset="c.png 1x, ` +
		`blå.png 2x" style="x:url(&quot;é.png&quot;)">` +
		`<!--[if mso]><v:fill src="c.png"/><![endif]--><img src=cid:gone.png><a href="https://example.com/c.png">`
	id := r.Compose(rig.ZipOf("a.html", page, "a.png", "", "b b.png", "", "c.png", "",
		"bl\x86.png", "", "e\u0301.png", "", ".DS_Store", ""), `"a.html"`).At("0.messageId")
	rig.Equal(t, r.Message(id).Lists("attachments", "inline", "true true true true true false").At("html"),
		`<td background="cid:a.png" style="background:url('cid:b=20b.png')"><img srcset="cid:c.png 1x, `+
			`cid:bl=C3=A5.png 2x" style="x:url(&quot;cid:=C3=A9.png&quot;)">`+
			`<!--[if mso]><v:fill src="cid:c.png"/><![endif]--><img `+
			`src=cid:gone.png><a href="https://example.com/c.png">`)
	r.Found("sp247-zip-content", `["cid:gone.png"]`)
	r.Found("sp247-zip-content", ".DS_Store")
}

func TestLinkComposeKeepsTheOrderOfBodies(t *testing.T) {
	r := rig.Start(t, "")
	archive := rig.ZipOf("a.txt", "plain", "a.html", "<meta charset=iso-8859-1>\xfc")
	m := rig.ReadMail(t, r.Source(r.Compose(archive, `"a.html","a.txt"`).At("0.messageId")))
	rig.Equal(t, m.Structure, "alternative(text/html text/plain)")
	rig.Equal(t, m.Leaves[0], "<meta charset=iso-8859-1>ü")
	rig.Equal(t, rig.ReadMail(t, r.Source(r.Compose(archive, `"a.txt","a.html"`).At("0.messageId"))).Structure,
		"alternative(text/plain text/html)")
	rig.Equal(t, rig.ReadMail(t, r.Source(r.Compose(archive, `"a.html"`).At("0.messageId"))).Structure,
		"mixed(text/html text/plain)")
}

func TestLinkComposeRefusesBadContent(t *testing.T) {
	r := rig.Start(t, "")
	archive := rig.ZipOf("a.html", "a", "b.html", "b")
	for _, got := range []rig.Reply{
		r.Compose("not base64!", `"a.html"`), r.Compose("bm90IGEgemlw", `"a.html"`),
		r.Compose(archive[:len(archive)-40], `"a.html"`),
		r.Compose(archive, `"c.html"`), r.Compose(archive, `"a.html","b.html"`), r.Compose(archive, ""),
		r.Compose(archive, `"a.html"`, `"content":null`), r.Compose(archive, `"a.html"`, `"content":{"type":"SMS"}`),
		r.Compose(archive, `"a.html"`, `"content":{"subject":""}`),
	} {
		got.Is(400, rig.LinkError("3000", "Invalid parameter"))
	}
	r.Compose(archive, `"a.html"`, `"toAddress":"nobody"`).Is(400, rig.LinkError("3005", "Invalid to address"))
	r.Found("bad-request", "text/html twice")
	r.Found("bad-request", "item 0: a byte array is not standard base64")
	r.Get("/messages").Has(`{"total":0}`)
}
