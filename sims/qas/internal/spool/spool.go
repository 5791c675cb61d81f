// Package spool holds the content of batch files: in the temporary folder, or else in the state folder, or else
// in memory. No name that a client chose is ever used in it.
package spool

import (
	"errors"
	"io"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/simkit"
)

// sweepDelay keeps the search for dead spools out of the server's start.
const sweepDelay = 250 * time.Millisecond

// ErrNoRoom is in the error of every write that fails, together with the cause.
var ErrNoRoom = errors.New("mockmail has no room for the file")

// File is written and read back, then closed, and in the end removed. It is safe for concurrent use.
type File interface {
	io.WriterAt
	Reader
	// Open returns a reader of its own, which outlasts Remove.
	Open() (Reader, error)
	Remove()
}

// Reader reads a File.
type Reader interface {
	io.ReaderAt
	io.Closer
}

// Spool is safe for concurrent use.
type Spool struct {
	env    *simkit.Env
	memory memory
	sweep  func() // does its work once

	mu      sync.Mutex
	folders []*statedir.Scratch // the last is in use, and the first is made when it is needed
	closed  bool
}

// New returns a spool that has not touched any disk yet.
func New(env *simkit.Env) *Spool {
	return &Spool{env: env, memory: memory{env: env}, sweep: sync.OnceFunc(func() { statedir.Sweep(env.State.Root()) })}
}

// Start has the spools of killed servers swept away soon. The function that it returns deletes this one.
func (s *Spool) Start() (stop func()) {
	sweeper := time.AfterFunc(sweepDelay, s.sweep)
	return func() {
		sweeper.Stop()
		s.mu.Lock()
		defer s.mu.Unlock()
		s.closed = true
		for _, folder := range s.folders {
			folder.Remove()
		}
	}
}

// Create returns an empty file.
func (s *Spool) Create() (File, error) {
	s.sweep() // dead spools may have the room that it needs
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, errors.New("the server is stopping")
	}
	if len(s.folders) > 0 {
		f, err := createIn(s.folders[len(s.folders)-1])
		// A system may clear out its temporary folder, or take it away. Then another place is looked for.
		if !errors.Is(err, os.ErrNotExist) && !errors.Is(err, os.ErrPermission) && !errors.Is(err, syscall.EROFS) {
			return f, err
		}
	}
	folder, err := statedir.NewScratch("spool", s.env.State.Root())
	if err != nil {
		return s.memory.create(err), nil
	}
	s.folders = append(s.folders, folder)
	return createIn(folder)
}
