package sp247

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"io"
	"maps"
	"math"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit"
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

func (s simulator) compose(x *simkit.Exchange, a *account) {
	room := x.World.Limits().BodyBytes
	submit(s, x, a, func(item *composeItem) (*envelope, content, *rejection) {
		if item.Content != nil {
			expanded := x.World.Limits().BodyBytes - room + min(room, expandedSize(item.Content.Data))
			if err := x.Turn.Need(x.Request.Context(), bodyFactor*(len(x.Body)+expanded)); err != nil {
				return &item.envelope, nil, overLimit("with its zips expanded, %v", err)
			}
		}
		body, r := item.assemble(&room, x.Find)
		if r == nil {
			x.CheckLine("subject", body.title)
		}
		return &item.envelope, body, r
	})
}

// assemble turns the zip into the parts of a mail. Room is what the request's zips may still expand to.
func (item *composeItem) assemble(room *int, report func(...*journal.Finding)) (*composed, *rejection) {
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
			return nil, invalid(invalidParameter, "%s",
				suggest.Unknown("body document", document, slices.Sorted(maps.Keys(z.byPath))))
		}
		if slices.ContainsFunc(mail.bodies, func(p mimemsg.Part) bool { return p.Type == f.Type }) {
			return nil, invalid(invalidParameter, "bodyDocuments has %s twice", f.Type)
		}
		f.isBody = true
		mail.bodies = append(mail.bodies, z.body(f))
		if *room < 0 {
			return nil, expandsTooFar()
		}
	}
	for _, f := range z.files {
		if !f.isBody {
			mail.parts = append(mail.parts, f.Part)
		}
		if strings.HasPrefix(f.path, "__MACOSX/") || f.Name == ".DS_Store" || f.Name == "Thumbs.db" {
			report(oddZip.Found("%q was left in the zip by a file manager, and goes out as an attachment", f.path))
		}
	}
	if z.dead != nil {
		report(oddZip.Found("the HTML refers to %q, which the zip does not have", z.dead))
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
	dead   []string // the first references to files that it does not have
	room   *int
}

// expandedSize is what a zip says that its files take. Package zip holds it to that.
func expandedSize(data []byte) (size int) {
	if reader, _ := zip.NewReader(bytes.NewReader(data), int64(len(data))); reader != nil { // unzip reports a bad one
		for _, entry := range reader.File {
			size += int(min(entry.UncompressedSize64, math.MaxInt32))
		}
	}
	return size
}

func unzip(data []byte, room *int) (*archive, *rejection) {
	reader, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is ever used on a disk
		return nil, invalid(invalidParameter, "content.data is not a zip: %v", err)
	}
	if len(reader.File) > limits.ZipEntries {
		return nil, overLimit("the zip has %d entries, and the most is %d", len(reader.File), limits.ZipEntries)
	}
	z := &archive{byPath: map[string]*file{}, byName: map[string]*file{}, room: room}
	for _, entry := range reader.File {
		if entry.FileInfo().IsDir() {
			continue
		}
		// Package zip fails an entry that is longer than it claims.
		if entry.UncompressedSize64 > uint64(*room) {
			return nil, expandsTooFar()
		}
		if len(entry.Name) > limits.ZipName {
			return nil, overLimit("the zip has a name of %d bytes, and the most is %d", len(entry.Name), limits.ZipName)
		}
		*room -= int(entry.UncompressedSize64)
		f := &file{path: entryPath(entry.Name)}
		f.Name = path.Base(f.path)
		f.Type = cmp.Or(mediaTypes[strings.ToLower(path.Ext(f.path))], "application/octet-stream")
		if f.Data, err = readEntry(entry); err != nil {
			return nil, invalid(invalidParameter, "%q cannot be read from the zip: %v", entry.Name, err)
		}
		z.files, z.byPath[f.path], z.byName[f.Name] = append(z.files, f), f, f
	}
	return z, nil
}

// entryPath reads a name as Windows (code page 437, backslashes) and macOS (decomposed letters) write it.
func entryPath(name string) string {
	if !utf8.ValidString(name) {
		name = mimemsg.ToUTF8([]byte(name), "cp437")
	}
	return path.Clean(norm.NFC.String(strings.ReplaceAll(name, `\`, "/")))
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
	name = norm.NFC.String(name)
	return cmp.Or(z.byPath[path.Join(folder, name)], z.byPath[path.Clean(name)], z.byName[name])
}

// body makes a body of a document. The files that an HTML one refers to become inline parts.
func (z *archive) body(f *file) mimemsg.Part {
	if !strings.HasPrefix(f.Type, "text/") {
		return mimemsg.Part{Type: f.Type, Data: f.Data}
	}
	text := mimemsg.ToUTF8(f.Data, mimemsg.CharsetOf(f.Data, f.Type, ""))
	if f.Type != "text/html" {
		return mimemsg.Part{Type: f.Type, Data: []byte(text)}
	}
	return mimemsg.HTML(z.embedAll(f, text))
}
