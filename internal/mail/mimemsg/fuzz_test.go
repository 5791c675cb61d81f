package mimemsg

import (
	"bytes"
	"reflect"
	"testing"
	"unicode/utf8"

	"github.com/smallstep/pkcs7"
)

func FuzzAnyTextReadsBackAndAddsNoHeader(f *testing.F) {
	f.Add("a\r\nBcc: b@example.com", []byte("data"))
	f.Add("=?utf-8?q?x?= 豹", []byte{0})
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		if !utf8.ValidString(text) || len(text) > 255 {
			return
		}
		party := Party{text, "a@example.com"}
		p := Parse(Mail{
			From: party, To: party, Subject: text, ID: "id", Parts: []Part{{Type: "image/png", Name: text, Data: data}},
		}.Bytes())
		if p.Flaws.Broken() || p.Header.Len() != 7 || p.Subject != OneLine(text) ||
			len(p.Parts) != 1 || !bytes.Equal(p.Parts[0].Data, data) {
			t.Fatalf("%q reads back as %+v", text, p)
		}
	})
}

func FuzzEditingKeepsAMailWhole(f *testing.F) {
	f.Add(Mail{Bodies: []Part{Text("a"), HTML("b")}, Parts: []Part{{Type: "a/b", Name: "ü"}}}.Bytes())
	f.Add([]byte("Content-Type: text/html; charset*=big5''x\r\nContent-Transfer-Encoding: base64\r\n\r\nYQ=="))
	f.Fuzz(func(t *testing.T, source []byte) {
		before, after := Parse(source), Parse(Edit(source, func(b Body) string { return b.Text + "!" }))
		if !before.Flaws.Broken() && (after.Flaws.Broken() || len(after.Shown) != len(before.Shown) ||
			!reflect.DeepEqual(after.Parts, before.Parts)) {
			t.Fatalf("%+v became %+v", before, after)
		}
	})
}

func FuzzSignedContentIsReadOrRefused(f *testing.F) {
	unsigned, _ := pkcs7.NewSignedData([]byte("Content-Type: text/plain\r\n\r\nx"))
	data, _ := unsigned.Finish()
	f.Add(data)
	f.Add(bytes.Repeat([]byte{0x30, 0x80}, 100))
	f.Add([]byte{0x30, 0x80, 0, 0, 0x30, 0x80})
	f.Fuzz(func(t *testing.T, data []byte) {
		p := Open(Mail{Parts: []Part{{Type: "application/pkcs7-mime", Name: "smime.p7m", Data: data}}}.Bytes())
		if !p.Signed && len(p.Flaws) == 0 || p.Flaws.Broken() {
			t.Fatalf("%x reads as %+v", data, p)
		}
	})
}
