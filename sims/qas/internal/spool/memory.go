package spool

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/simkit"
)

const (
	// A file is kept in pages, so that it grows without being copied, and a gap takes no room.
	pageBytes = 4 * limits.KiB
	pageCost  = pageBytes + 32 // with its place in the map
	// withoutBudget bounds all files together on a server that has no --max-memory.
	withoutBudget = 256 * limits.MiB
)

// memory is the room of the files that no disk takes.
type memory struct {
	env  *simkit.Env
	held atomic.Int64
}

func (m *memory) create(why error) File {
	return &memoryFile{memory: m, why: why, pages: map[int64]*[pageBytes]byte{}}
}

// hold takes the room for one page.
func (m *memory) hold() error {
	if !m.env.Memory.Hold(pageCost) {
		return fmt.Errorf("%w within --max-memory", ErrNoRoom)
	}
	if m.held.Add(pageCost) > withoutBudget && m.env.Limits.Memory == 0 {
		m.release(1)
		return fmt.Errorf("%w within the %s that batch files get without --max-memory",
			ErrNoRoom, limits.Size(withoutBudget))
	}
	return nil
}

func (m *memory) release(pages int) {
	m.held.Add(-int64(pages * pageCost))
	m.env.Memory.Release(pages * pageCost)
}

// memoryFile keeps its pages until it is removed and its last reader is closed, as a file on a disk does.
type memoryFile struct {
	memory *memory
	why    error // it is not on a disk

	mu      sync.Mutex
	pages   map[int64]*[pageBytes]byte
	size    int64
	readers int
	removed bool
}

func (f *memoryFile) WriteAt(p []byte, offset int64) (int, error) {
	n, err := f.write(p, offset)
	// Eviction takes the locks of worlds, under which files are removed, so it cannot run under that of a file.
	if budget := f.memory.env.Memory; budget.Excess() > 0 {
		budget.Evict()
	}
	return n, err
}

func (f *memoryFile) write(p []byte, offset int64) (n int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.removed {
		return 0, io.ErrClosedPipe
	}
	for n < len(p) {
		at := offset + int64(n)
		page := f.pages[at/pageBytes]
		if page == nil {
			if err := f.memory.hold(); err != nil {
				return n, fmt.Errorf("%w; it is kept in memory because %w", err, f.why)
			}
			page = new([pageBytes]byte)
			f.pages[at/pageBytes] = page
		}
		n += copy(page[at%pageBytes:], p[n:])
		f.size = max(f.size, offset+int64(n))
	}
	return n, nil
}

func (f *memoryFile) ReadAt(p []byte, offset int64) (n int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if offset < 0 {
		return 0, fmt.Errorf("the offset %d is negative", offset)
	}
	if left := max(0, f.size-offset); left < int64(len(p)) {
		p, err = p[:left], io.EOF
	}
	var gap [pageBytes]byte
	for n < len(p) {
		at := offset + int64(n)
		page := f.pages[at/pageBytes]
		if page == nil {
			page = &gap
		}
		n += copy(p[n:], page[at%pageBytes:])
	}
	return n, err
}

func (*memoryFile) Close() error { return nil }

func (f *memoryFile) Open() (Reader, error) {
	f.change(func() { f.readers++ })
	return memoryReader{f, sync.OnceFunc(func() { f.change(func() { f.readers-- }) })}, nil
}

func (f *memoryFile) Remove() { f.change(func() { f.removed = true }) }

// change alters who needs the pages, and gives them back if nobody does.
func (f *memoryFile) change(apply func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	apply()
	if f.removed && f.readers == 0 {
		f.memory.release(len(f.pages))
		f.pages, f.size = nil, 0
	}
}

type memoryReader struct {
	io.ReaderAt
	done func()
}

func (r memoryReader) Close() error {
	r.done()
	return nil
}
