package snapshot

import (
	"archive/zip"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// The reasons for which a snapshot is refused.
var (
	ErrDamaged  = errors.New("the snapshot is damaged")
	ErrNewer    = errors.New("the snapshot is of a newer format")
	ErrTooLarge = errors.New("the snapshot is too large")
)

// Reader is a snapshot whose manifest and sizes have been checked. It never writes, so a name in it is only a key.
type Reader struct {
	Manifest
	// StateBytes is the size of its values and scenarios, unpacked. Its other files need not fit into memory.
	StateBytes int64

	files   map[string]*zip.File
	largest int // value
}

// NewReader reads no more than the zip's directory and the manifest.
func NewReader(from io.ReaderAt, size int64, l limits.Limits) (*Reader, error) {
	z, err := zip.NewReader(from, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("%w: it is no zip file, or has been cut short", ErrDamaged)
	}
	r := &Reader{files: map[string]*zip.File{}, largest: l.ReplyBytes()}
	left := int64(l.SnapshotBytes)
	for _, f := range z.File { // archive/zip holds each file to the size that it declares
		name := strings.TrimSuffix(f.Name, "/")
		if !fs.ValidPath(name) || strings.ContainsAny(name, `\:`) || r.files[f.Name] != nil {
			return nil, fmt.Errorf("%w: the name %.200q leaves its folder, or is there twice", ErrDamaged, f.Name)
		}
		if f.UncompressedSize64 > uint64(left/weight(name)) {
			return nil, fmt.Errorf("%w: it expands to over %s; raise --max-snapshot if you trust it",
				ErrTooLarge, limits.Size(l.SnapshotBytes))
		}
		size := int64(f.UncompressedSize64) * weight(name)
		left, r.files[f.Name] = left-size, f
		if strings.HasSuffix(name, partEnding) || weight(name) > 1 {
			r.StateBytes += size
		}
	}
	return r, r.readManifest()
}

// manifestBytes has room for the most sandboxes that anybody keeps, each with the longest label.
const manifestBytes = 32 * limits.MiB

func (r *Reader) readManifest() error {
	text, err := (&Source{reader: r}).ReadFile(manifestName, manifestBytes)
	if err != nil {
		return err
	}
	// The version comes first, since a newer format may have changed all the rest.
	var version struct {
		Format   int    `json:"format"`
		Mockmail string `json:"mockmail"`
	}
	err = json.Unmarshal(text, &version)
	if version.Format > Format {
		return fmt.Errorf("%w: mockmail %.40q wrote format %d, and this one reads up to %d; upgrade it",
			ErrNewer, version.Mockmail, version.Format, Format)
	}
	if err == nil {
		err = json.Unmarshal(text, &r.Manifest)
	}
	if err == nil {
		err = r.checkManifest()
	}
	if err != nil {
		return fmt.Errorf("%w: %s: %w", ErrDamaged, manifestName, err)
	}
	return nil
}

func (r *Reader) checkManifest() error {
	if r.Format < 1 {
		return errors.New("it names no format")
	}
	seen := map[string]bool{}
	for _, e := range r.Sandboxes {
		if seen[e.Folder] { // or a small file could stand for any number of large sandboxes
			return fmt.Errorf("it lists the folder %.200q twice", e.Folder)
		}
		if utf8.RuneCountInString(e.Label) > limits.LabelBytes { // JSON has made a character of each stray byte
			return fmt.Errorf("a label has over %d characters", limits.LabelBytes)
		}
		seen[e.Folder] = true
	}
	return nil
}

// Choose has a source for each sandbox with an id or label, or without one, for every sandbox. There is at least one.
func (r *Reader) Choose(only string) (sources []*Source, err error) {
	var names []string
	for _, e := range r.Sandboxes {
		names = append(names, cmp.Or(e.Label, e.ID))
		if only == "" || only == e.ID || only == e.Label {
			sources = append(sources, &Source{ID: e.ID, Label: e.Label, reader: r, prefix: e.Folder + "/"})
		}
	}
	switch {
	case names == nil:
		err = errors.New("the snapshot has no sandbox")
	case sources == nil:
		err = fmt.Errorf("the snapshot has no sandbox %q; it has %d, starting with %.200q",
			only, len(names), names[:min(len(names), 5)])
	}
	return sources, err
}
