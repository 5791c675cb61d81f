//go:build interop

package clients_test

import (
	"fmt"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// letter is a row of the table that each program of testdata/writers sends, with tabs between the fields and |
// for a line end. The structure is "text"; "html", which has both bodies; or "files", which adds the image
// "logo" and a file of the bytes 0 to 255.
type letter struct{ to, charset, encoding, structure, subject, text, html, file string }

func letters(prefix string, charsets, encodings []string) (all []letter) {
	words := map[string]string{
		"utf-8": "Grüße 订单 🎉", "iso-8859-1": "Grüße", "windows-1252": "“5 €”", "koi8-r": "Привет",
		"gb2312": "订单确认", "big5": "訂單確認", "shift_jis": "注文の確認", "iso-2022-jp": "ご注文の確認", "euc-kr": "주문 확인",
	}
	for _, charset := range charsets {
		for _, encoding := range encodings {
			for _, structure := range []string{"text", "html", "files"} {
				word := words[charset]
				all = append(all, letter{
					fmt.Sprintf("%s%d@example.org", prefix, len(all)), charset, encoding, structure,
					"Re: " + strings.Repeat(word+" 1", 9),
					word + "|.a|..a=3D|" + strings.Repeat(word, 20) + "|https://example.org/t",
					`<style>|.b{color:red}</style><img src="cid:logo"><a href="https://example.org/?a=1&amp;b=2">` +
						word + "</a>",
					strings.Repeat(word, 3) + " (1).pdf",
				})
			}
		}
	}
	return all
}

// readsBack overlooks only the kind of line end, and those at a body's end, which the writers add as they like.
func (l letter) readsBack(r *rig.Rig, id string) {
	r.T.Helper()
	got := r.Message(id)
	lines := func(field string) string {
		return strings.TrimRight(strings.NewReplacer("\r\n", "|", "\n", "|").Replace(got.At(field)), "|")
	}
	back := l
	back.subject, back.text = got.At("subject"), lines("text")
	if l.structure == "text" {
		got.Has(`{"html":"","links":["https://example.org/t"],"attachments":[]}`)
	} else {
		back.html = lines("html")
		got.Has(`{"links":["https://example.org/?a=1&b=2"]}`)
	}
	if l.structure == "files" {
		n := slices.Index(got.Each("attachments", "size"), "256")
		back.file = got.At(fmt.Sprintf("attachments.%d.name", n))
		for i, b := range []byte(r.Get(fmt.Sprintf("/messages/%s/attachments/%d", id, n)).Body) {
			rig.Equal(r.T, int(b), i)
		}
		rig.Contains(r.T, r.Get("/messages/"+id+"/preview").Body, "data:image/gif;base64,R0lGODlh")
	}
	rig.Equal(r.T, fmt.Sprint(back), fmt.Sprint(l))
}

func TestInteropMailOfFiveLibrariesReadsBackAsItWasWritten(t *testing.T) {
	p := serveFrozen(t)
	host, port, _ := net.SplitHostPort(p.SMTPAddr)
	charsets := strings.Fields("utf-8 iso-8859-1 windows-1252 koi8-r gb2312 big5 shift_jis iso-2022-jp euc-kr")
	encodings := []string{"quoted-printable", "base64", "8bit"}
	for name, writer := range map[string]struct {
		command []string
		letters []letter
	}{
		"python": {[]string{python, clientFile("writers/write.py")}, letters("python", charsets, encodings)},
		"php":    {[]string{"php", clientFile("writers/write.php")}, letters("php", charsets, encodings)},
		"ruby":   {[]string{"ruby", clientFile("writers/write.rb")}, letters("ruby", charsets, encodings)},
		"node":   {[]string{"node", clientFile("writers/write.mjs")}, letters("node", charsets[:1], encodings[:2])},
		"java": {[]string{"java", "-cp", "/usr/share/java/javax.mail.jar:/usr/share/java/javax.activation.jar",
			clientFile("writers/Write.java")}, letters("java", charsets, encodings)},
	} {
		var table strings.Builder
		for _, l := range writer.letters {
			table.WriteString(strings.Join(
				[]string{l.to, l.charset, l.encoding, l.structure, l.subject, l.text, l.html, l.file}, "\t") + "\n")
		}
		outside(t, append(writer.command, host, port,
			rig.WriteFile(t, filepath.Join(t.TempDir(), "table"), table.String()))...)
		for _, l := range writer.letters {
			t.Run(strings.Join([]string{name, l.charset, l.encoding, l.structure}, "/"), func(t *testing.T) {
				r := p.In(t)
				id := r.Get("/messages?to=" + l.to).At("items.0.id")
				l.readsBack(r, id)
				if source := r.Source(id); utf8.ValidString(source) { // else JSON cannot carry it
					l.readsBack(r, r.Queue("link@example.org", `"data":`+rig.Quote(source)))
				}
			})
		}
	}
	p.NoFindings()
}
