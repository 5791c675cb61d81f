package snapshot

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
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
	// Only is that of its Search, for Choose. It is empty if that has named the whole snapshot.
	Only string

	files      files
	stateBytes map[string]int64 // by folder, as Source has them
	limits     limits.Limits
	memory     *memory
	open       []io.Closer
}

// Close lets go of the files that InFolder has opened.
func (r *Reader) Close() { closeAll(r.open) }

// Held is about how many bytes of memory the Reader itself takes.
func (r *Reader) Held() int { return int(r.memory.used) }

func expandsPast(l limits.Limits) error {
	return fmt.Errorf("%w: it expands to over %s; raise --max-snapshot if you trust it",
		ErrTooLarge, limits.Size(l.SnapshotBytes))
}

// readContents reads the manifest, and keeps only the files that belong to its sandboxes.
func (r *Reader) readContents() error {
	if err := r.readManifest(); err != nil {
		return err
	}
	r.stateBytes = map[string]int64{}
	for _, e := range r.Sandboxes {
		r.stateBytes[topFolder(e.Folder)] = 0
	}
	own, left := files{}, int64(r.limits.SnapshotBytes)
	for name, f := range r.files {
		_, isListed := r.stateBytes[topFolder(name)]
		belongs := isListed || name == manifestName
		if leavesFolder(name) || belongs && f.twice {
			return fmt.Errorf("%w: the name %.200q leaves its folder, or is there twice", ErrDamaged, name)
		} else if !belongs {
			continue
		}
		if f.size > left/weight(name) {
			return expandsPast(r.limits)
		}
		size := f.size * weight(name)
		left, own[name] = left-size, f
		if strings.HasSuffix(name, partEnding) || weight(name) > 1 {
			r.stateBytes[topFolder(name)] += size
		}
	}
	r.files = own
	return nil
}

func topFolder(name string) string {
	top, _, _ := strings.Cut(name, "/")
	return top
}

const (
	// manifestBytes has room for the most sandboxes that anybody keeps, each with the longest label.
	manifestBytes = 32 * limits.MiB
	// manifestFactor is how many times its size a manifest takes while it is read.
	manifestFactor = 4
)

func (r *Reader) readManifest() error {
	size := r.files[manifestName].size
	if size > int64(r.limits.SnapshotBytes) {
		return expandsPast(r.limits)
	}
	if size <= manifestBytes { // ReadFile refuses a larger one
		if err := r.memory.use(manifestFactor * size); err != nil {
			return err
		}
	}
	text, err := (&Source{reader: r}).ReadFile(manifestName, manifestBytes)
	if err != nil {
		return err
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff")) // an editor may have saved it
	// The version comes first, since a newer format may have changed all the rest.
	var version struct {
		Format    int        `json:"format"`
		Mockmail  string     `json:"mockmail"`
		Sandboxes []struct{} `json:"sandboxes"` // which counts them, and takes no memory
	}
	err = json.Unmarshal(text, &version)
	if version.Format > Format {
		return fmt.Errorf("%w: mockmail %.40q wrote format %d, and this one reads up to %d; upgrade it",
			ErrNewer, version.Mockmail, version.Format, Format)
	}
	if err == nil && len(version.Sandboxes) > len(r.files) {
		err = errors.New("it lists more sandboxes than there are files")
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

func (e Entry) isNamed(name string) bool { return name == e.ID || name == e.Label }

func (r *Reader) hasSandbox(name string) bool {
	return slices.ContainsFunc(r.Sandboxes, func(e Entry) bool { return e.isNamed(name) })
}

// Choose has a source for each sandbox with an id or label, or without one, for every sandbox. There is at least one.
func (r *Reader) Choose(only string) (sources []*Source, err error) {
	var names []string
	for _, e := range r.Sandboxes {
		names = append(names, cmp.Or(e.Label, e.ID))
		if only == "" || e.isNamed(only) {
			sources = append(sources, &Source{
				ID: e.ID, Label: e.Label, StateBytes: r.stateBytes[topFolder(e.Folder)],
				reader: r, prefix: e.Folder + "/",
			})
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
