package persist

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// entry is a sandbox, and how far its file is behind it.
type entry struct {
	box   *sandbox.Sandbox
	stale atomic.Bool // it has changed in a way that its revision does not show
	clock atomic.Pointer[keptClock]

	busy     atomic.Bool // a save is under way, and has the next two fields
	revision int64       // the one that the file has
	written  bool        // by this process

	naming  sync.Mutex // orders the file's replacement and its removal
	removed bool       // so the name may be another sandbox's by now
}

// keptClock is what the folder has of a running clock. An entry whose file has a frozen one has none.
type keptClock struct {
	saved time.Time // the reading in the sandbox's file
	at    time.Time // the real time of the latest reading in either file
}

func (e *entry) name() string { return e.box.ID + fileEnding }

func (e *entry) changed() bool { return e.stale.Load() || e.box.Revision() != e.revision }

// mayHaveChanged allows for a fault that has counted a request which it did not strike. Nothing tells of that if
// the journal has no entry for the request, as for some of SFTP's.
func (e *entry) mayHaveChanged() bool { return e.changed() || e.written && e.box.Peek().HasFaults() }

// holds records that the file has a sandbox as it was at a real time.
func (e *entry) holds(h head, at time.Time) {
	if h.Frozen {
		e.clock.Store(nil)
	} else {
		e.clock.Store(&keptClock{h.Now, at})
	}
}
