package front_test

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"io"
	"net/url"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func compressed[W io.WriteCloser](text string, open func(io.Writer) W) string {
	var out bytes.Buffer
	w := open(&out)
	rig.Must(io.WriteString(w, text))
	_ = w.Close()
	return out.String()
}

// encodings is a JSON text as clients encode it by mistake, with the words that the finding must have.
func encodings(text string) map[string]string {
	in := func(e encoding.Encoding) string { return rig.Must(e.NewEncoder().String(text)) }
	return map[string]string{
		"\uFEFF" + text:                    "starts with a UTF-8 byte-order mark",
		text[:1] + "\uFEFF" + text[1:]:     "a byte-order mark (BOM) at byte 2",
		text[:1] + "\u00A0" + text[1:]:     "U+00A0",
		strings.ReplaceAll(text, `"`, "“"): "U+201C '“'",

		in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)):    "UTF-16 with a byte-order mark",
		in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)):       "UTF-16 with a byte-order mark",
		in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)): "UTF-16, not UTF-8",
		in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)):    "UTF-16, not UTF-8",
		in(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)):          "UTF-32 with a byte-order mark",
		in(utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)):          "UTF-32, not UTF-8",
		in(charmap.Windows1252):                                    "is 0xE9",

		compressed(text, gzip.NewWriter):         "gzip",
		compressed(text, zlib.NewWriter):         "deflate",
		"\x28\xB5\x2F\xFD\x20\x02\x11\x00\x00[]": "zstd",

		rig.Quote(text): "encoded twice",
		base64.StdEncoding.EncodeToString([]byte(text)): "base64",
		url.QueryEscape(text):                           "percent-encoded",
		url.Values{"to[0]": {text}}.Encode():            "URL-encoded form",
		"--b\r\n\r\n" + text + "\r\n--b--\r\n":          "multipart form",
	}
}

func TestAnEncodedBodyIsRefusedWithItsCause(t *testing.T) {
	r := rig.Start(t, "")
	for _, route := range []struct {
		post       func(body string) rig.Reply
		good, code string
		status     int
	}{
		{func(body string) rig.Reply { return r.Surenotify("POST", "/v1/messages", body) },
			strings.Replace(rig.SendTo("a@example.com"), "Hello", "Café", 1), "bad-request", 400},
		{func(body string) rig.Reply { return r.Surenotify("POST", "/v1/webhooks", body) },
			`{"type":3,"url":"http://127.0.0.1/é"}`, "bad-request", 400},
		{func(body string) rig.Reply { return r.Link("POST", "/send", body) },
			"[" + rig.LinkItem("a@example.com", "é") + "]", "bad-request", 400},
		{func(body string) rig.Reply { return r.Everest(body) },
			`[{"event":"created","messageId":"é"}]`, "everest-discard", 200},
	} {
		for body, cause := range encodings(route.good) {
			r.Control("POST", "/reset", "").OK(200)
			route.post(body).OK(route.status)
			r.Found(route.code, cause)
		}
		route.post(route.good).OK(200)
	}
}

func TestAContentEncodingIsNamedWhereTheBytesDoNotTell(t *testing.T) {
	r := rig.Start(t, "")
	bare := compressed(rig.SendTo("a@example.com"), func(w io.Writer) *flate.Writer {
		return rig.Must(flate.NewWriter(w, flate.BestCompression))
	})
	r.Do("POST", "/v1/messages", bare, "x-api-key", "test-key", "Content-Encoding", "deflate").OK(400)
	r.Found("bad-request", "Content-Encoding: deflate")
	const brotli = "\x8b\x00\x80[]\x03"
	r.Do("POST", "/email/v1/send", brotli, "Authorization", rig.Basic("test", "test"), "Content-Encoding", "br").
		Is(400, rig.LinkError("3000", "Invalid parameter"))
	r.Found("bad-request", "Content-Encoding: br")
}
