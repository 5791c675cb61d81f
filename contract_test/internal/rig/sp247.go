package rig

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"io"
	"net/url"
	"slices"
	"strings"
)

// ZipWith returns, in base64, the zip of the files that fill creates.
func ZipWith(fill func(create func(name string) io.Writer)) string {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	fill(func(name string) io.Writer { return Must(w.Create(name)) })
	_ = w.Close()
	return base64.StdEncoding.EncodeToString(archive.Bytes())
}

// ZipOf takes name, content pairs.
func ZipOf(files ...string) string {
	return ZipWith(func(create func(string) io.Writer) {
		for file := range slices.Chunk(files, 2) {
			Must(io.WriteString(create(file[0]), file[1]))
		}
	})
}

func (r *Rig) Compose(archive, bodyDocuments string, fields ...string) Reply {
	r.T.Helper()
	own := []string{`"content":{"type":"EMAIL","subject":"Grüße\r\nBcc: spy@example.com","data":"` +
		archive + `"}`, `"bodyDocuments":[` + bodyDocuments + `]`}
	return r.Link("POST", "/compose", "["+linkEnvelope("a@example.com", "composed", append(own, fields...)...)+"]")
}

func GateTo(rec *Receiver) string {
	return `vendors: {sp247: {gates: {htvbcrfX: {url: "` + rec.URL + `"}}}}`
}

func Basic(user, password string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
}

func (r *Rig) Link(method, path, body string) Reply {
	r.T.Helper()
	return r.Do(method, "/email/v1"+path, body, "Authorization", Basic(r.Login.LinkUser, r.Login.LinkPassword))
}

// linkEnvelope has the fields that send and compose share. Later fields replace earlier ones of their name.
func linkEnvelope(to, ref string, fields ...string) string {
	return `{"fromAddress":"noreply@example.com","fromName":"Example Company","toAddress":` +
		Quote(to) + `,"toName":"Inge Person","refId":` + Quote(ref) +
		`,"platformId":"EMAILC","platformPartnerId":"11111111111","gateIds":["htvbcrfX"],` +
		strings.Join(fields, ",") + `}`
}

func LinkItem(to, ref string, fields ...string) string {
	return linkEnvelope(to, ref,
		append([]string{`"data":"Subject: This is my test mail\r\n\r\nSee https://example.com/a.\r\n"`}, fields...)...)
}

func (r *Rig) LinkSend(items ...string) Reply {
	r.T.Helper()
	return r.Link("POST", "/send", "["+strings.Join(items, ",")+"]")
}

// Queue sends one mail whose refId is its recipient, and returns its id.
func (r *Rig) Queue(to string, fields ...string) string {
	r.T.Helper()
	return r.LinkSend(LinkItem(to, to, fields...)).OK(200).At("0.messageId")
}

func (r *Rig) LinkStatus(ref string) Reply {
	r.T.Helper()
	return r.Link("GET", "/platform/EMAILC/partner/11111111111/ref/"+url.PathEscape(ref), "")
}

func LinkError(code, description string) string {
	return `{"status":` + code + `,"description":"` + description + `","translatedDescription":null}`
}
