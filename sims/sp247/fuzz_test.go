package sp247

import (
	"archive/zip"
	"bytes"
	"testing"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

func zipOf(page, otherName string) []byte {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, name := range []string{"a.html", otherName} {
		if entry, err := w.CreateHeader(&zip.FileHeader{Name: name}); err == nil {
			_, _ = entry.Write([]byte(page))
		}
	}
	_ = w.Close()
	return archive.Bytes()
}

// It tries both arbitrary bytes and a sound zip with arbitrary content.
func FuzzAZipIsRefusedOrBecomesValidMIME(f *testing.F) {
	f.Add(zipOf("x", "b.png"), `<img src="d/ü b.png"><p style="background:url(b)">`, "d/ü b.png")
	f.Add([]byte("PK"), "\xff", "../a\r\nBcc: b")
	f.Fuzz(func(t *testing.T, raw []byte, page, name string) {
		for _, data := range [][]byte{raw, zipOf(page, name)} {
			room := 1 << 20
			item := composeItem{Content: &emailContent{"EMAIL", "s", data}, BodyDocuments: []string{"a.html"}}
			mail, refused := item.assemble(&room, func(...*journal.Finding) {})
			if refused != nil {
				continue
			}
			source := mail.render(mimemsg.Mail{})
			if parsed := mimemsg.Parse(source); parsed.Flaws.Broken() ||
				len(parsed.Parts) != len(mail.parts) || room < 0 {
				t.Fatalf("%v in %q", parsed.Flaws, source)
			}
			for line := range bytes.Lines(source) {
				if len(line) > 1000 {
					t.Fatalf("a line has %d bytes", len(line))
				}
			}
		}
	})
}
