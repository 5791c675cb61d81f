package persist

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// Restore fills a new registry from the folder. The layers are those that its default sandbox was made with.
func (s *Store) Restore(sandboxes *sandbox.Registry, layers []*scenario.Layer) error {
	s.sandboxes = sandboxes
	s.setFlags(layers)
	if s.folder.root == nil { // it is yet to be made
		return nil
	}
	ids, err := s.savedIDs()
	if err != nil {
		return err
	}
	readings, err := s.clocks.read()
	if err != nil {
		return s.refuse(clocksName, err)
	}
	before := *s.flags.Load()
	for _, id := range ids {
		name := id + fileEnding
		switch err := s.restore(id, readings[id], &before); {
		case errors.Is(err, sandbox.ErrTaken): // a kill has come between the saves of their old and new holder
			warn(s.config.Warnings, "warning: %s (--persist) is not restored, since its %v. "+
				"See it with mockmail open, or delete it.", s.folder.path(name), err)
		case err != nil:
			return s.refuse(name, err)
		}
	}
	if !slices.Contains(ids, sandbox.DefaultID) {
		return nil
	}
	return s.applyFlags(&s.asleep[0], before, layers)
}

// savedIDs has the default sandbox first, and then the latest saves, which are right about who has a credential.
func (s *Store) savedIDs() (ids []string, err error) {
	names, err := s.folder.names()
	if err != nil {
		return nil, unusable(err)
	}
	written := map[string]time.Time{}
	for _, name := range names {
		if id, ok := idOf(name); ok && id != sandbox.DefaultID {
			info, err := s.folder.root.Stat(name)
			if err != nil {
				return nil, s.refuse(name, err)
			}
			ids, written[id] = append(ids, id), info.ModTime()
		}
	}
	slices.SortStableFunc(ids, func(a, b string) int { return written[b].Compare(written[a]) })
	if slices.Contains(names, sandbox.DefaultID+fileEnding) {
		ids = slices.Insert(ids, 0, sandbox.DefaultID)
	}
	return ids, nil
}

// restore sets started if the file has the flags of the last start.
func (s *Store) restore(id string, later reading, started *flags) error {
	file, err := s.folder.root.Open(id + fileEnding)
	if err != nil {
		return err
	}
	defer file.Close()
	source, h, err := readFile(file, id, s.sandboxes.Limits.Memory)
	if err != nil {
		return err
	}
	how := sandbox.Restoring{Keep: true, Own: true, Freeze: true, Restraint: sandbox.UntilUsed}
	if id == sandbox.DefaultID {
		how.Into = s.sandboxes.Default
		if saved, err := snapshot.Get[flags](source, flagsPart); err == nil { // a download has none
			*started = saved
		}
	}
	box, err := s.sandboxes.Restore(source, how)
	if err != nil {
		return err
	}
	e := &entry{box: box, revision: box.Revision()}
	e.holds(h, time.Now())
	s.entries.Store(id, e)
	if !h.Frozen && later.Saved.Equal(h.Now) && later.Now.After(h.Now) {
		s.clocks.remember(later)
		h.Now = later.Now
	}
	s.asleep = append(s.asleep, sleeper{box, h})
	return nil
}

func (s *Store) refuse(name string, cause error) error {
	advice := "Put back a good copy, or move the file out of the folder to start without it."
	for _, mendable := range []error{
		snapshot.ErrNewer, snapshot.ErrTooLarge, sandbox.ErrFull, sandbox.ErrNoRoom, fs.ErrPermission,
	} {
		if errors.Is(cause, mendable) {
			advice = "To start without it, move the file out of the folder."
		}
	}
	return fmt.Errorf("cannot restore %s: %w\nNo file has been changed. %s", s.folder.path(name), cause, advice)
}
