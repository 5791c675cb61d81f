package sp247

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"io"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"

	"github.com/mockmail/mockmail/internal/lazy"
	"github.com/mockmail/mockmail/internal/limits"
	"github.com/mockmail/mockmail/internal/mimemsg"
	"github.com/mockmail/mockmail/internal/sim"
	"github.com/mockmail/mockmail/internal/suggest"
	"github.com/mockmail/mockmail/internal/tracking"
)

type composeItem struct {
	envelope
	Content       *emailContent `json:"content"`
	BodyDocuments []string      `json:"bodyDocuments"`
}

type emailContent struct {
	Type    string `json:"type"`
	Subject string `json:"subject"`
	Data    []byte `json:"data"` // a zip
}

// mediaTypes is our own table, since the system's differs from machine to machine.
var mediaTypes = map[string]string{
	".html": "text/html", ".htm": "text/html", ".txt": "text/plain", ".css": "text/css", ".csv": "text/csv",
	".ics": "text/calendar", ".png": "image/png", ".gif": "image/gif", ".jpg": "image/jpeg", ".jpeg": "image/jpeg",
	".svg": "image/svg+xml", ".webp": "image/webp", ".bmp": "image/bmp", ".pdf": "application/pdf",
	".json": "application/json", ".xml": "application/xml", ".zip": "application/zip",
	".doc": "application/msword", ".xls": "application/vnd.ms-excel",
	".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

func (s simulator) compose(x *sim.Exchange, a *account) {
	room := s.Limits.BodyBytes
	submit(s, x, a, func(item *composeItem) (*envelope, content, *rejection) {
		body, r := item.assemble(&room)
		if r == nil {
			x.CheckLine("subject", body.title)
		}
		return &item.envelope, body, r
	})
}

// assemble turns the zip into the parts of a mail. Room is what the request's zips may still expand to.
func (item *composeItem) assemble(room *int) (*composed, *rejection) {
	switch c := item.Content; {
	case c == nil:
		return nil, invalid(invalidParameter, "content is missing")
	case c.Type != "EMAIL":
		return nil, invalid(invalidParameter, `content.type must be "EMAIL", not %q`, c.Type)
	case c.Subject == "":
		return nil, invalid(invalidParameter, "content.subject is missing")
	case len(item.BodyDocuments) == 0:
		return nil, invalid(invalidParameter, "bodyDocuments is missing")
	}
	z, r := unzip(item.Content.Data, room)
	if r != nil {
		return nil, r
	}
	mail := &composed{title: item.Content.Subject}
	for _, document := range item.BodyDocuments {
		f := z.find("", document)
		if f == nil {
			return nil, invalid(invalidParameter, "%s", suggest.Unknown("body document", document, slices.Sorted(maps.Keys(z.byPath))))
		}
		if slices.ContainsFunc(mail.bodies, func(p mimemsg.Part) bool { return p.Type == f.Type }) {
			return nil, invalid(invalidParameter, "bodyDocuments has %s twice", f.Type)
		}
		f.isBody = true
		mail.bodies = append(mail.bodies, z.body(f))
	}
	for _, f := range z.files {
		if !f.isBody {
			mail.parts = append(mail.parts, f.Part)
		}
	}
	return mail, nil
}

type file struct {
	mimemsg.Part
	path   string
	isBody bool
}

type archive struct {
	files  []*file
	byPath map[string]*file
	byName map[string]*file
}

func unzip(data []byte, room *int) (*archive, *rejection) {
	reader, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is ever used on a disk
		return nil, invalid(invalidParameter, "content.data is not a zip: %v", err)
	}
	if len(reader.File) > limits.ZipEntries {
		return nil, overLimit("the zip has %d entries, and the most is %d", len(reader.File), limits.ZipEntries)
	}
	z := &archive{byPath: map[string]*file{}, byName: map[string]*file{}}
	for _, entry := range reader.File {
		if entry.FileInfo().IsDir() {
			continue
		}
		// Package zip fails an entry that is longer than it claims.
		if entry.UncompressedSize64 > uint64(*room) {
			return nil, overLimit("the zips of one request may expand to no more than the limit on a request's body")
		}
		*room -= int(entry.UncompressedSize64)
		f := &file{path: path.Clean(strings.ReplaceAll(mimemsg.ToUTF8([]byte(entry.Name), ""), `\`, "/"))}
		f.Name, f.Type = path.Base(f.path), cmp.Or(mediaTypes[strings.ToLower(path.Ext(f.path))], "application/octet-stream")
		if f.Data, err = readEntry(entry); err != nil {
			return nil, invalid(invalidParameter, "%q cannot be read from the zip: %v", entry.Name, err)
		}
		z.files, z.byPath[f.path], z.byName[f.Name] = append(z.files, f), f, f
	}
	return z, nil
}

func readEntry(entry *zip.File) ([]byte, error) {
	r, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

// find looks a name up from a folder, then from the top, then in any folder.
func (z *archive) find(folder, name string) *file {
	return cmp.Or(z.byPath[path.Join(folder, name)], z.byPath[path.Clean(name)], z.byName[name])
}

var cssURL = lazy.Regexp(`url\(\s*['"]?([^'")\s]+)['"]?\s*\)`)

// body makes a body of a document. The files that an HTML one refers to become inline parts.
func (z *archive) body(f *file) mimemsg.Part {
	if !strings.HasPrefix(f.Type, "text/") {
		return mimemsg.Part{Type: f.Type, Data: f.Data}
	}
	encoding := ""
	if !utf8.Valid(f.Data) {
		_, encoding, _ = charset.DetermineEncoding(f.Data, f.Type)
	}
	text := strings.TrimPrefix(mimemsg.ToUTF8(f.Data, encoding), "\uFEFF")
	if f.Type != "text/html" {
		return mimemsg.Part{Type: f.Type, Data: []byte(text)}
	}
	text = tracking.Edit(text, func(tag *html.Token) (changed bool) {
		for i := range tag.Attr {
			if a := &tag.Attr[i]; a.Key == "src" || a.Key == "background" || a.Key == "href" {
				if cid := z.embed(f, a.Val); cid != "" && cid != a.Val {
					a.Val, changed = cid, true
				}
			}
		}
		return changed
	}, "")
	return mimemsg.HTML(cssURL().ReplaceAllStringFunc(text, func(match string) string {
		if cid := z.embed(f, cssURL().FindStringSubmatch(match)[1]); cid != "" {
			return "url(" + cid + ")"
		}
		return match
	}))
}

var notInContentID = lazy.Regexp(`[^A-Za-z0-9._/-]`)

// embed marks the file that a document refers to as inline, and returns its cid: URL.
func (z *archive) embed(document *file, reference string) string {
	name, err := url.PathUnescape(strings.TrimPrefix(reference, "cid:"))
	if err != nil {
		return ""
	}
	f := z.find(path.Dir(document.path), name)
	if f == nil || f == document {
		return ""
	}
	f.Inline, f.ContentID = true, notInContentID().ReplaceAllStringFunc(f.path, func(s string) string {
		return strings.NewReplacer("%", "=", "+", "=20").Replace(url.QueryEscape(s))
	})
	return "cid:" + f.ContentID
}
