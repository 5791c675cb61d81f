package persist

import (
	"bufio"
	"cmp"
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// saveAll sets off a save of each sandbox that is wanted, unless its last one is still under way.
func (s *Store) saveAll(wanted func(*entry) bool) {
	s.forgetDeleted() // first, since a sandbox can be restored under the id of one that is gone
	for _, box := range s.sandboxes.All() {
		e := s.entry(box.ID)
		if e == nil {
			e = &entry{box: box}
			e.stale.Store(true)
			s.entries.Store(box.ID, e)
		}
		if e.box != box || e.busy.Load() || !wanted(e) {
			continue
		}
		e.busy.Store(true)
		s.working.Go(func() {
			defer e.busy.Store(false)
			s.saves <- struct{}{}
			defer func() { <-s.saves }()
			err := box.Peek().Shield(func() error { return s.save(e) })
			if err != nil {
				e.stale.Store(true)
			}
			if !box.Deleted() {
				s.trouble.note(e.name(), err)
			}
		})
	}
}

func (s *Store) save(e *entry) error {
	var taken capture
	var h head
	if err := s.folder.draft(e.name(), func(file *os.File) (err error) {
		if taken, err = s.write(file, e); err != nil {
			return err
		}
		_, h, err = readFile(file, e.box.ID, 0)
		return cmp.Or(err, file.Sync())
	}); err != nil {
		return err
	}
	if err := s.publish(e); err != nil {
		return err
	}
	e.revision, e.written = taken.revision, true
	e.holds(h, taken.at)
	return syncNames(s.folder.root)
}

// capture is when a sandbox was taken.
type capture struct {
	revision int64
	at       time.Time
}

func (s *Store) write(file *os.File, e *entry) (capture, error) {
	s.captures <- struct{}{}
	defer func() { <-s.captures }()
	// These come first, so that whatever changes meanwhile is saved again.
	e.stale.Store(false)
	taken, started := capture{e.box.Revision(), time.Now()}, s.flags.Load()
	captured, err := e.box.Capture()
	if err != nil {
		return taken, err
	}
	if e.box == s.sandboxes.Default {
		snapshot.Put(captured, flagsPart, started)
	}
	buffer := bufio.NewWriterSize(file, 64*limits.KiB)
	w := snapshot.NewWriter(buffer, s.config.Version)
	w.Uncompressed = true // compressing would take the time from the requests
	if err := w.Add(captured); err != nil {
		return taken, err
	}
	return taken, cmp.Or(w.Close(), buffer.Flush())
}

func (s *Store) publish(e *entry) error {
	e.naming.Lock()
	defer e.naming.Unlock()
	if e.box.Deleted() {
		s.folder.discard(e.name())
		return sandbox.ErrDeleted
	}
	return s.folder.publish(e.name())
}

// remove deletes the file of a sandbox that is gone.
func (s *Store) remove(e *entry) error {
	e.naming.Lock()
	defer e.naming.Unlock()
	if e.removed {
		return nil
	}
	if err := s.folder.root.Remove(e.name()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	e.removed = true
	return nil
}

// forgetDeleted ends the entries of the sandboxes that are gone. Their files usually went with them.
func (s *Store) forgetDeleted() {
	forgotten := false
	for _, e := range s.all() {
		if !e.box.Deleted() || e.busy.Load() {
			continue
		}
		err := s.remove(e)
		if s.trouble.note(e.name(), err); err == nil {
			s.entries.Delete(e.box.ID)
			s.clocks.forget(e.box.ID)
			forgotten = true
		}
	}
	if forgotten {
		_ = syncNames(s.folder.root) // the next save tries again, and tells
	}
}
