package mimemsg

import (
	"bytes"
	"cmp"
	"maps"
	"mime"
	"mime/quotedprintable"

	"github.com/emersion/go-message/textproto"
)

// Edit passes each body that is shown through change, in order, and keeps every other byte.
// A message that is broken comes back unchanged.
func Edit(source []byte, change func(Body) string) []byte {
	s := readStructure(source)
	var out bytes.Buffer
	done := 0
	s.root.walk(shown, func(e *entity, r role) {
		if r != shown {
			return
		}
		body := s.body(e)
		if text := change(body); text != body.Text {
			if e == s.root && !e.header.Has("Mime-Version") {
				e.header.AddRaw([]byte("MIME-Version: 1.0\r\n"))
			}
			out.Write(s.source[done:e.at])
			e.writeWith(&out, text)
			done = e.end
		}
	})
	if s.Broken() || done == 0 {
		return source
	}
	out.Write(s.source[done:])
	return out.Bytes()
}

// writeWith writes e with another text, in UTF-8.
func (e *entity) writeWith(out *bytes.Buffer, text string) {
	params := map[string]string{}
	maps.Copy(params, e.params)
	params["charset"] = "utf-8"
	e.header.Set("Content-Type", cmp.Or(mime.FormatMediaType(e.media, params), e.media+"; charset=utf-8"))
	e.header.Set("Content-Transfer-Encoding", "quoted-printable")
	_ = textproto.WriteHeader(out, e.header) // a buffer takes every write
	encoded := bytes.NewBufferString("\n")
	encoder := quotedprintable.NewWriter(encoded)
	_, _ = encoder.Write([]byte(text))
	_ = encoder.Close()
	// No line may start with two dashes, or it could be read as the sender's boundary.
	out.Write(bytes.ReplaceAll(encoded.Bytes(), []byte("\n--"), []byte("\n-=\r\n=2D=\r\n"))[1:])
}
