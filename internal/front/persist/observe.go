package persist

import (
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// Stage implements sandbox.Observer. Faults count the stages of SMTP, which make no new revision.
func (s *Store) Stage(id, _ string, _ fault.SMTP) { s.touch(id) }

// Rule implements sandbox.Observer. A hit alone makes no new revision.
func (s *Store) Rule(box *sandbox.Sandbox, _ *rule.State, _ int) { s.touch(box.ID) }

// Ended implements sandbox.Observer. A deleted sandbox's file goes at once, so that not even a kill brings it back.
func (s *Store) Ended(box *sandbox.Sandbox, _ *sandbox.World) {
	if e := s.entry(box.ID); box.Deleted() && e != nil && e.box == box && s.active.Load() {
		_ = s.remove(e) // forgetDeleted tries again, and tells
	}
}

func (s *Store) touch(id string) {
	if e := s.entry(id); e != nil && !e.stale.Load() {
		e.stale.Store(true)
	}
}
