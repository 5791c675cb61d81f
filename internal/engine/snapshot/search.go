package snapshot

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// Search finds a snapshot in what a CI system or a file manager has made of it: it may be in a folder, in another
// zip or unpacked, and have other files beside it.
type Search struct {
	Limits limits.Limits
	// Only is the path of one of several snapshots, or else is left to Reader.Choose.
	Only string
	// Reserve, if set, is asked before the search holds so many bytes of memory in all.
	Reserve func(bytes int) error
}

// NewReader is a Search in a zip.
func NewReader(from io.ReaderAt, size int64, l limits.Limits) (*Reader, error) {
	return Search{Limits: l}.InZip(from, size)
}

// InZip reads no more than directories, the zips inside, the first bytes of some files, and the manifest.
func (o Search) InZip(from io.ReaderAt, size int64) (*Reader, error) {
	return o.begin().inOuterZip(from, size)
}

// InStream is InZip for a zip that has to be read into memory first.
func (o Search) InStream(from io.Reader) (*Reader, error) {
	s := o.begin()
	most := min(int64(o.Limits.SnapshotBytes), s.memory.left()/2) // io.ReadAll copies what it has read
	content, err := io.ReadAll(io.LimitReader(from, most))
	if err != nil {
		return nil, err
	}
	if more, _ := io.CopyN(io.Discard, from, 1); more > 0 && len(content) == o.Limits.SnapshotBytes {
		return nil, expandsPast(o.Limits)
	} else if more > 0 {
		return nil, s.memory.exceeded()
	}
	if err := s.memory.use(int64(len(content))); err != nil {
		return nil, err
	}
	return s.inOuterZip(bytes.NewReader(content), int64(len(content)))
}

// IsUnpacked reports that a path is for InFolder.
func IsUnpacked(at string) bool {
	info, err := os.Stat(at)
	return err == nil && (info.IsDir() || filepath.Base(at) == manifestName)
}

// InFolder takes the path of a folder, or that of an unpacked snapshot's manifest. The caller closes the Reader.
func (o Search) InFolder(at string) (*Reader, error) {
	s := o.begin()
	info, err := os.Stat(at)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		at = filepath.Dir(at)
	}
	all, err := listFolder(at, s.memory.use)
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		s.inFiles("", all, 0)
	}
	return s.result(all, "it is not a plain file but a folder, and holds no snapshot")
}

// mostNested is how many zips may lie inside each other, within the outermost.
const mostNested = 4

// searcher is a Search under way.
type searcher struct {
	Search
	memory   *memory
	unpacked int64 // of the zips inside

	paths  []string // of all the snapshots that it has found
	chosen *found   // the one that Only names, or else the first
	hint   error    // why a file that may have held one cannot be read
	open   []io.Closer
}

// found is a snapshot's files, or why they cannot be read.
type found struct {
	path  string
	files files
	err   error
}

func (o Search) begin() *searcher {
	return &searcher{Search: o, memory: &memory{total: o.Limits.Memory, reserve: o.Reserve}}
}

func (s *searcher) inOuterZip(from io.ReaderAt, size int64) (*Reader, error) {
	all, err := listZip(from, size, s.memory.use)
	if err != nil {
		return nil, err
	}
	s.inFiles("", all, 0)
	return s.result(all, "the zip holds no snapshot")
}

// add calls load only for a snapshot that may be the result.
func (s *searcher) add(at string, load func() (files, error)) {
	s.paths = append(s.paths, at)
	if s.chosen == nil || at == s.Only {
		s.chosen = &found{path: at}
		s.chosen.files, s.chosen.err = load()
	}
}

// inFiles searches the files of the zip or the folder that has the given path. The outermost has none.
func (s *searcher) inFiles(outer string, all files, depth int) {
	names, before := slices.Sorted(maps.Keys(all)), len(s.paths)
	hasZipEnding := func(name string) bool { return strings.EqualFold(path.Ext(name), ".zip") }
	for _, name := range names {
		switch folder := path.Dir(name); {
		case hasZipEnding(name):
			s.inFile(path.Join(outer, name), all[name], depth)
		case path.Base(name) == manifestName && isSnapshot(all, folder):
			at := path.Join(outer, folder)
			if at == "." {
				at = manifestName
			}
			s.add(at, func() (files, error) { return all.under(folder), nil })
		}
	}
	if len(s.paths) > before {
		return
	}
	for _, name := range names { // --save takes any name
		if !hasZipEnding(name) {
			s.inFile(path.Join(outer, name), all[name], depth)
		}
	}
}

// isSnapshot tells the folder of a snapshot's manifest from that of another program's.
func isSnapshot(all files, folder string) bool {
	if all[path.Join(folder, firstPart)] != nil {
		return true
	}
	head, _ := all[path.Join(folder, manifestName)].head() // a newer format may have other parts
	return bytes.Contains(head, []byte(`"format"`)) && bytes.Contains(head, []byte(`"mockmail"`))
}

// inFile searches a file if it is a zip. Trouble with one that does not start as a snapshot does is only a hint,
// so that no other program's archive keeps the snapshot beside it from opening.
func (s *searcher) inFile(at string, f *file, depth int) {
	head, err := f.head()
	switch {
	case err != nil:
	case isZip(head):
		err = s.inInnerZip(at, f, depth+1)
	case otherArchive(head) != "" || strings.EqualFold(path.Ext(at), ".zip"):
		err = whyNoZip(head)
	}
	if err == nil {
		return
	}
	if isZip(head) && bytes.Contains(head, []byte(partEnding)) {
		s.add(at, func() (files, error) { return nil, err })
	} else if s.hint == nil {
		s.hint = inPath(at, err)
	}
}

func (s *searcher) inInnerZip(at string, f *file, depth int) error {
	if depth > mostNested {
		return notSnapshot(fmt.Sprintf("it lies inside %d other zips; unpack those first", mostNested))
	}
	used, chosen, open := s.memory.used, s.chosen, len(s.open)
	defer func() {
		if s.chosen == chosen { // nothing in this zip is needed any more
			closeAll(s.open[open:])
			s.memory.used, s.open = used, s.open[:open]
		}
	}()
	from, err := s.unpack(f)
	if err != nil {
		return err
	}
	all, err := listZip(from, f.size, s.memory.use)
	if err == nil {
		s.inFiles(at, all, depth)
	}
	return err
}

// unpack gives a file in the form in which a zip is read. Only one that is compressed has to be held in memory.
func (s *searcher) unpack(f *file) (io.ReaderAt, error) {
	if f.zipped == nil {
		opened, err := os.Open(f.onDisk)
		if err == nil {
			s.open = append(s.open, opened)
		}
		return opened, err
	}
	if f.size > int64(s.Limits.SnapshotBytes)-s.unpacked {
		return nil, expandsPast(s.Limits)
	}
	if f.zipped.Method == zip.Store {
		s.unpacked += f.size
		offset, err := f.zipped.DataOffset()
		return io.NewSectionReader(f.zip, offset, f.size), err
	}
	if f.size > math.MaxInt32 { // whatever the limits are, since the size may be a lie
		return nil, notSnapshot("it has over 2 GiB, and is compressed inside another zip; unpack that first")
	}
	if err := s.memory.use(f.size); err != nil {
		return nil, err
	}
	s.unpacked += f.size
	content, err := f.open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	whole := make([]byte, f.size)
	if _, err = io.ReadFull(content, whole); err == nil {
		_, err = io.Copy(io.Discard, content) // the checksum is checked at the end
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return bytes.NewReader(whole), nil
}

// result takes the outermost files, and the start of the error for when they hold no snapshot.
func (s *searcher) result(outermost files, none string) (r *Reader, err error) {
	defer func() {
		if err != nil {
			closeAll(s.open)
		}
	}()
	switch {
	case s.chosen == nil && outermost[manifestName] != nil: // its reader says what is wrong with it
		s.chosen = &found{path: manifestName, files: outermost}
	case s.chosen == nil:
		return nil, cmp.Or(s.hint, error(notSnapshot(fmt.Sprintf("%s. Each has a %q: it is missing among %s",
			none, manifestName, listed("file", slices.Sorted(maps.Keys(outermost)), 5)))))
	case len(s.paths) > 1 && s.chosen.path != s.Only:
		return nil, notSnapshot(fmt.Sprintf("it holds %s. Choose one by giving its path to --only (in the API, only), "+
			"or give that snapshot alone", listed("snapshot", s.paths, 50)))
	}
	if err = s.chosen.err; err == nil {
		r = &Reader{files: s.chosen.files, limits: s.Limits, memory: s.memory, open: s.open}
		err = r.readContents()
	}
	if err == nil && (s.Only != s.chosen.path || r.hasSandbox(s.Only)) {
		r.Only = s.Only
	}
	if err != nil && s.chosen.path != manifestName {
		err = inPath(s.chosen.path, err)
	}
	return r, err
}

func inPath(at string, err error) error { return fmt.Errorf("%.300q in it: %w", at, err) }

// listed counts the names, and quotes the first of them.
func listed(noun string, names []string, most int) string {
	if len(names) != 1 {
		noun += "s"
	}
	text, separator := fmt.Sprint(len(names), " ", noun), ": "
	for _, name := range names[:min(len(names), most)] {
		text, separator = fmt.Sprintf("%s%s%.300q", text, separator, name), ", "
	}
	if len(names) > most {
		text += " and more"
	}
	return text
}

func closeAll(open []io.Closer) {
	for _, c := range open {
		_ = c.Close() // they were only read
	}
}
