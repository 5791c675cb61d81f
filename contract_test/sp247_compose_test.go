package contract_test

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"io"
	"slices"
	"testing"
)

// zipWith returns, in base64, the zip of the files that fill creates.
func zipWith(fill func(create func(name string) io.Writer)) string {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	fill(func(name string) io.Writer { return must(w.Create(name)) })
	_ = w.Close()
	return base64.StdEncoding.EncodeToString(archive.Bytes())
}

// zipOf takes name, content pairs.
func zipOf(files ...string) string {
	return zipWith(func(create func(string) io.Writer) {
		for file := range slices.Chunk(files, 2) {
			must(io.WriteString(create(file[0]), file[1]))
		}
	})
}

func (r *rig) compose(archive, bodyDocuments string, fields ...string) reply {
	r.t.Helper()
	own := []string{`"content":{"type":"EMAIL","subject":"Grüße\r\nBcc: spy@example.com","data":"` + archive + `"}`, `"bodyDocuments":[` + bodyDocuments + `]`}
	return r.link("POST", "/compose", "["+linkEnvelope("a@example.com", "composed", append(own, fields...)...)+"]")
}

func TestLinkComposeBuildsAMailFromTheZip(t *testing.T) {
	r := start(t, "")
	archive := zipOf("img/", "", "body.txt", "\uFEFFHej", "body.html", `<img src="img/my%20logo.png"><p style="background:url(cid:bg.gif)">Hej</p>`,
		"img/my logo.png", "\x89PNG\x00", "bg.gif", "GIF", "Rechnung März.pdf", "%PDF\xff")
	id := r.compose(archive, `"body.txt","body.html"`).
		is(200, `[{"messageId":`+linkID+`,"refId":"composed","resultCode":1000,"resultDescription":"Queued"}]`).at("0.messageId")
	m := readMail(t, r.source(id))
	equal(t, m.structure, "mixed(related(alternative(text/plain text/html) image/png image/gif) application/pdf)")
	equal(t, m.leaves, []string{"Hej", `<img src="cid:img/my=20logo.png"><p style="background:url(cid:bg.gif)">Hej</p>`, "\x89PNG\x00", "GIF", "%PDF\xff"})
	equal(t, m.subject()+m.header.Get("Bcc"), "Grüße Bcc: spy@example.com")
	r.message(id).has(`{"attachments":[{"name":"my logo.png","inline":true,"content_id":"img/my=20logo.png"},{"inline":true},{"name":"Rechnung März.pdf","inline":false,"size":5}]}`)
	equal(t, r.get("/messages/"+id+"/attachments/2").body, "%PDF\xff")
}

func TestLinkComposeFindsReferencesAsMailWritesThem(t *testing.T) {
	r := start(t, "")
	page := `<td background="a.png?v=2" style="background:url('b b.png')"><img srcset="c.png 1x, blå.png 2x" style="x:url(&quot;é.png&quot;)">` +
		`<!--[if mso]><v:fill src="c.png"/><![endif]--><img src=cid:gone.png><a href="https://example.com/c.png">`
	id := r.compose(zipOf("a.html", page, "a.png", "", "b b.png", "", "c.png", "", "bl\x86.png", "", "e\u0301.png", "", ".DS_Store", ""), `"a.html"`).at("0.messageId")
	equal(t, r.message(id).lists("attachments", "inline", "true true true true true false").at("html"),
		`<td background="cid:a.png" style="background:url('cid:b=20b.png')"><img srcset="cid:c.png 1x, cid:bl=C3=A5.png 2x" style="x:url(&quot;cid:=C3=A9.png&quot;)">`+
			`<!--[if mso]><v:fill src="cid:c.png"/><![endif]--><img src=cid:gone.png><a href="https://example.com/c.png">`)
	r.found("sp247-zip-content", `["cid:gone.png"]`)
	r.found("sp247-zip-content", ".DS_Store")
}

func TestLinkComposeKeepsTheOrderOfBodies(t *testing.T) {
	r := start(t, "")
	archive := zipOf("a.txt", "plain", "a.html", "<meta charset=iso-8859-1>\xfc")
	m := readMail(t, r.source(r.compose(archive, `"a.html","a.txt"`).at("0.messageId")))
	equal(t, m.structure, "alternative(text/html text/plain)")
	equal(t, m.leaves[0], "<meta charset=iso-8859-1>ü")
	equal(t, readMail(t, r.source(r.compose(archive, `"a.html"`).at("0.messageId"))).structure, "mixed(text/html text/plain)")
}

func TestLinkComposeRefusesBadContent(t *testing.T) {
	r := start(t, "")
	archive := zipOf("a.html", "a", "b.html", "b")
	for _, got := range []reply{
		r.compose("not base64!", `"a.html"`), r.compose("bm90IGEgemlw", `"a.html"`), r.compose(archive[:len(archive)-40], `"a.html"`),
		r.compose(archive, `"c.html"`), r.compose(archive, `"a.html","b.html"`), r.compose(archive, ""),
		r.compose(archive, `"a.html"`, `"content":null`), r.compose(archive, `"a.html"`, `"content":{"type":"SMS"}`),
		r.compose(archive, `"a.html"`, `"content":{"subject":""}`),
	} {
		got.is(400, linkError("3000", "Invalid parameter"))
	}
	r.compose(archive, `"a.html"`, `"toAddress":"nobody"`).is(400, linkError("3005", "Invalid to address"))
	r.found("bad-request", "text/html twice")
	r.found("bad-request", "item 0: a byte array is not standard base64")
	r.get("/messages").has(`{"total":0}`)
}
