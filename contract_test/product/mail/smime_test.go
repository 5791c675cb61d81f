package mail_test

import (
	"os"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// byOpenSSL is a mail that "openssl cms" or "openssl smime" has made of one HTML body and one file.
func byOpenSSL(name string) string {
	source := string(rig.Must(os.ReadFile("testdata/smime/" + name + ".eml")))
	return strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n").Replace(source)
}

func TestASignedMailShowsItsContent(t *testing.T) {
	const content = `"subject":"Hi","visible_text":"Your code is 482913. Go","one_time_code":"482913",` +
		`"links":["https://example.org/go"],"link_targets":["https://example.org/go"]`
	const opaque = `{` + content + `,"attachments":[{"name":"smime.p7m"},{"name":"a.pdf","size":4}]}`
	reads(t, map[string]reading{
		"opaque":   {byOpenSSL("signed"), opaque, ""},
		"streamed": {byOpenSSL("streamed"), opaque, ""},
		"twice":    {byOpenSSL("signed-twice"), `{` + content + `}`, ""},
		"detached": {byOpenSSL("detached"), `{` + content + `}`, ""},
		"as any file": {
			strings.Replace(byOpenSSL("streamed"), "application/pkcs7-mime", "application/octet-stream", 1), opaque, "",
		},
		"with a list's footer": {
			multipart("mixed", byOpenSSL("signed"), "\r\nBye"), `{"text":"Bye","html":"~.*482913.*"}`, "",
		},
		"a signed file": {
			multipart("mixed", "\r\nx", encoded("application/pkcs7-mime; name=a.pdf.p7m", "x")), `{"text":"x"}`, "",
		},
	})
}

func TestSignedContentIsSearchedAndPreviewed(t *testing.T) {
	r := rig.Start(t, `expect: [{messages: {body: "code is 482913"}, count: 0}]`)
	id := bySMTP(r, byOpenSSL("signed"))
	r.Get("/verdict").Has(`{"passed":false}`)
	rig.Equal(t, r.Get("/messages/"+id+"/attachments/1").Body, "%PDF")
	rig.Contains(t, r.Get("/messages/"+id+"/preview").Body, "<b>482913</b>")
}

func TestAMailWhoseTextCannotBeReadGetsAWarningThatSaysWhy(t *testing.T) {
	const smime, armor = "application/pkcs7-mime", "-----BEGIN PGP MESSAGE-----\r\n\r\nhQEM\r\n"
	const binary = "Content-Type: " + smime + "\r\nContent-Transfer-Encoding: binary\r\n\r\n"
	server := rig.Start(t, "")
	for name, c := range map[string]struct{ source, why string }{
		"S/MIME":          {byOpenSSL("encrypted"), "is encrypted with S/MIME"},
		"S/MIME with GCM": {byOpenSSL("encrypted-gcm"), "is encrypted with S/MIME"},
		"then signed":     {byOpenSSL("encrypted-then-signed"), "has signed content that is encrypted with S/MIME"},
		"unlabelled":      {strings.Replace(byOpenSSL("encrypted"), "smime-type", "x", 1), "it is encrypted, or empty"},
		"compressed":      {encoded(smime+"; smime-type=compressed-data", "x"), "is compressed with S/MIME"},
		"cut short":       {byOpenSSL("signed")[:600], "it is damaged"},
		"nested deep":     {binary + strings.Repeat("0\x80\x02\x01\n", 100_000), "it is damaged"},
		"too large":       {binary + strings.Repeat("x\r\n", 1_400_000), "has over 4 MiB"},
		"PGP": {multipart("encrypted", "Content-Type: application/pgp-encrypted\r\n\r\nVersion: 1",
			"Content-Type: application/octet-stream\r\n\r\n"+armor), "is encrypted with PGP"},
		"PGP in the text": {"\r\n" + armor, "is encrypted with PGP"},
		"rich text":       {encoded("text/rtf", `{\rtf1 x}`), "has a text/rtf part, and no body"},
		"winmail.dat":     {encoded("application/ms-tnef; name=winmail.dat", "x"), "application/ms-tnef"},
		"a wrapped mail":  {"Content-Type: message/rfc822\r\n\r\n" + subject("Hi"), "message/rfc822"},
	} {
		t.Run(name, func(t *testing.T) {
			r := server.In(t).Sandbox("")
			bySMTP(r, c.source)
			found := r.Get("/findings?severity=warning&code=odd-mime").Has(`{"total":1}`)
			rig.Contains(t, found.At("items.0.message"), c.why, "a search in bodies cannot see its text")
			rig.Contains(t, found.At("items.0.remedy"), "says nothing about this mail")
		})
	}
}
