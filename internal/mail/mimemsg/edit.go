package mimemsg

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"maps"
	"mime"
	"mime/quotedprintable"
	"strings"

	"github.com/emersion/go-message/textproto"
)

// EditBody passes the first body of a media type through change, and leaves the
// other parts as they are. A message whose structure is broken comes back unchanged.
func EditBody(source []byte, media string, change func(string) string) []byte {
	if Parse(source).Broken != nil {
		return source
	}
	header, body, _ := ReadHeader(bytes.NewReader(source))
	var out bytes.Buffer
	e := editor{media: media, change: change}
	if e.copy(header, body, func(h textproto.Header) (io.Writer, error) {
		if !h.Has("Mime-Version") {
			h.AddRaw([]byte("MIME-Version: 1.0\r\n"))
		}
		return &out, textproto.WriteHeader(&out, h)
	}) != nil {
		return source
	}
	return out.Bytes()
}

type editor struct {
	media  string
	change func(string) string
	done   bool
}

// copy writes one entity. Open writes its header and returns the place for its body.
func (e *editor) copy(header textproto.Header, body io.Reader, open func(textproto.Header) (io.Writer, error)) error {
	part, charset, isBody := describe(header)
	if isBody && part.Type == e.media && !e.done {
		e.done = true
		return e.rewrite(header, body, charset, open)
	}
	w, err := open(header)
	if err != nil {
		return err
	}
	if !strings.HasPrefix(part.Type, "multipart/") {
		_, err = io.Copy(w, body)
		return err
	}
	_, params := mediaType(header.Get("Content-Type"))
	parts, out := textproto.NewMultipartReader(body, params["boundary"]), textproto.NewMultipartWriter(w)
	for err = out.SetBoundary(params["boundary"]); err == nil; {
		var child *textproto.Part
		child, err = parts.NextPart()
		if err == nil {
			err = e.copy(child.Header, child, out.CreatePart)
		}
	}
	if errors.Is(err, io.EOF) {
		return out.Close()
	}
	return err
}

func (e *editor) rewrite(
	header textproto.Header, body io.Reader, charset string, open func(textproto.Header) (io.Writer, error),
) error {
	data, err := decodeBody(header, body)
	if err != nil {
		return err
	}
	_, params := mediaType(header.Get("Content-Type"))
	kept := map[string]string{}
	maps.Copy(kept, params)
	kept["charset"] = "utf-8"
	header.Set("Content-Type", cmp.Or(mime.FormatMediaType(e.media, kept), e.media+"; charset=utf-8"))
	header.Set("Content-Transfer-Encoding", "quoted-printable")
	w, err := open(header)
	if err != nil {
		return err
	}
	encoder := quotedprintable.NewWriter(w)
	_, err = io.WriteString(encoder, e.change(ToUTF8(data, charset)))
	return errors.Join(err, encoder.Close())
}
