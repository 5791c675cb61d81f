package archive

import (
	"archive/zip"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/front/control"
)

// spool keeps each sandbox as a snapshot of its own, so that a better one can still take its place.
type spool struct {
	ctx           context.Context // its end makes every write fail
	stateDir      string
	mostSandboxes int
	mostBytes     int64

	scratch       *statedir.Scratch
	kept          []spooled // by their worth, and then the latest first
	bytes         int64
	added, failed int
	err           error // the first
}

type spooled struct {
	id, label, path string
	worth           worth
	bytes           int64
}

func (s *spool) add(c capture) {
	defer c.Close()
	s.added++
	entry, err := s.write(c)
	if err != nil {
		s.failed, s.err = s.failed+1, cmp.Or(s.err, err)
	}
	if err != nil || entry.bytes > s.mostBytes {
		_ = os.Remove(entry.path) // or else it goes with the folder
		return
	}
	place := sort.Search(len(s.kept), func(i int) bool { return s.kept[i].worth <= c.worth })
	s.kept, s.bytes = slices.Insert(s.kept, place, entry), s.bytes+entry.bytes
	for len(s.kept) > s.mostSandboxes || s.bytes > s.mostBytes {
		least := s.kept[len(s.kept)-1]
		s.kept, s.bytes = s.kept[:len(s.kept)-1], s.bytes-least.bytes
		_ = os.Remove(least.path) // likewise
	}
}

func (s *spool) write(c capture) (entry spooled, err error) {
	if s.scratch == nil {
		if s.scratch, err = statedir.NewScratch("save", s.stateDir); err != nil {
			return entry, err
		}
	}
	path := filepath.Join(s.scratch.Path, strconv.Itoa(s.added))
	entry = spooled{id: c.ID, label: c.Label, path: path, worth: c.worth}
	file, err := os.Create(path)
	if err != nil {
		return entry, err
	}
	w := snapshot.NewWriter(stoppable{s.ctx, file}, control.Version())
	w.Uncompressed = true // it may yet be dropped
	if err = w.Add(c.Folder); err == nil {
		err = w.Close()
	}
	entry.bytes = w.Expanded()
	return entry, errors.Join(err, file.Close())
}

// join writes all that are kept as one snapshot.
func (s *spool) join(to io.Writer) error {
	w := snapshot.NewWriter(stoppable{s.ctx, to}, control.Version())
	for _, entry := range s.kept {
		if err := entry.copyTo(w); err != nil {
			return err
		}
	}
	return w.Close()
}

func (e spooled) copyTo(w *snapshot.Writer) error {
	own, err := zip.OpenReader(e.path)
	if err != nil {
		return err
	}
	defer own.Close()
	folder := snapshot.NewFolder(e.id, e.label)
	for _, file := range own.File {
		if _, name, inFolder := strings.Cut(file.Name, "/"); inFolder { // the manifest is not
			content, err := file.Open()
			if err != nil {
				folder.Fail(err)
				break
			}
			folder.PutFile(name, content)
		}
	}
	return w.Add(folder)
}

func (s *spool) remove() {
	if s.scratch != nil {
		s.scratch.Remove()
		s.scratch = nil
	}
}

// stoppable is a writer that fails once its context has ended.
type stoppable struct {
	ctx context.Context
	to  io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := context.Cause(s.ctx); err != nil {
		return 0, err
	}
	return s.to.Write(p)
}
