package snapshot

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// Writer writes one snapshot. After an error, what it has written is of no use.
type Writer struct {
	// Uncompressed trades space for time.
	Uncompressed bool

	zip      *zip.Writer
	buffer   *bufio.Writer
	manifest Manifest
	expanded int64
}

// NewWriter starts a snapshot that a version of mockmail writes.
func NewWriter(w io.Writer, version string) *Writer {
	z := zip.NewWriter(w)
	var compressor *flate.Writer // it takes over a megabyte, so all parts share it
	z.RegisterCompressor(zip.Deflate, func(to io.Writer) (_ io.WriteCloser, err error) {
		if compressor == nil {
			compressor, err = flate.NewWriter(to, flate.BestSpeed)
		} else {
			compressor.Reset(to)
		}
		return compressor, err
	})
	return &Writer{zip: z, buffer: bufio.NewWriterSize(nil, 64*limits.KiB), manifest: Manifest{
		Format: Format, Mockmail: version, SavedAt: time.Now().UTC().Truncate(time.Second), Sandboxes: []Entry{},
	}}
}

// Write makes a whole snapshot of one sandbox.
func Write(to io.Writer, version string, f *Folder) error {
	w := NewWriter(to, version)
	if err := w.Add(f); err != nil {
		return err
	}
	return w.Close()
}

// Add writes a sandbox, and closes its folder.
func (w *Writer) Add(f *Folder) error {
	defer f.Close()
	if f.err != nil {
		return f.err
	}
	entry := Entry{Folder: strconv.Itoa(len(w.manifest.Sandboxes) + 1), ID: f.ID, Label: f.Label}
	for _, p := range f.list {
		if err := w.add(entry.Folder+"/"+p.name, p.write); err != nil {
			return fmt.Errorf("writing %s: %w", p.name, err)
		}
	}
	w.manifest.Sandboxes = append(w.manifest.Sandboxes, entry)
	return nil
}

// Expanded is how many bytes its sandboxes take once they are unpacked, which is what a reader bounds.
func (w *Writer) Expanded() int64 { return w.expanded }

func (w *Writer) add(name string, write func(io.Writer) error) error {
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: w.manifest.SavedAt}
	if w.Uncompressed {
		header.Method = zip.Store
	}
	header.SetMode(0o600)
	file, err := w.zip.CreateHeader(header)
	if err != nil {
		return err
	}
	w.buffer.Reset(counter{file, weight(name), &w.expanded})
	if err := write(w.buffer); err != nil {
		return err
	}
	return w.buffer.Flush()
}

type counter struct {
	io.Writer
	weight int64
	bytes  *int64
}

func (c counter) Write(p []byte) (int, error) {
	*c.bytes += c.weight * int64(len(p))
	return c.Writer.Write(p)
}

// Close ends the snapshot with its manifest, so that one which was cut short has none.
func (w *Writer) Close() error {
	if err := w.add(manifestName, func(to io.Writer) error {
		encoder := json.NewEncoder(to)
		encoder.SetIndent("", "  ")
		return encoder.Encode(w.manifest)
	}); err != nil {
		return err
	}
	return w.zip.Close()
}
