package logline

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
)

const (
	backlog       = 8 * limits.MiB
	flushPatience = 300 * time.Millisecond
)

// writer hands whole lines to a goroutine, so that a slow terminal or an unread
// pipe never holds up a sandbox. Past the backlog it drops lines, and says how many.
type writer struct {
	out    io.Writer
	notice string // for the count of dropped lines
	wake   chan struct{}
	done   chan struct{}

	mu      sync.Mutex
	pending []byte
	dropped int
	closed  bool
}

// Unblocked returns a writer of lines that never waits for out. Its flush writes what is left, and ends it.
func Unblocked(out io.Writer) (lines io.Writer, flush func()) {
	w := newWriter(out, "(%d lines were dropped, since their reader is too slow)\n")
	return w, w.close
}

func newWriter(out io.Writer, notice string) *writer {
	w := &writer{out: out, notice: notice, wake: make(chan struct{}, 1), done: make(chan struct{})}
	go w.drain()
	return w
}

func (w *writer) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.closed || len(w.pending) > backlog {
		w.dropped++
		return len(line), nil
	}
	w.pending = append(w.pending, line...)
	select {
	case w.wake <- struct{}{}:
	default:
	}
	return len(line), nil
}

func (w *writer) drain() {
	defer close(w.done)
	var batch []byte
	for range w.wake {
		w.mu.Lock()
		batch, w.pending = w.pending, batch[:0]
		if w.dropped > 0 {
			batch, w.dropped = fmt.Appendf(batch, w.notice, w.dropped), 0
		}
		w.mu.Unlock()
		_, _ = w.out.Write(batch) // there is nowhere else to complain
	}
}

func (w *writer) close() {
	w.mu.Lock()
	w.closed = true
	close(w.wake)
	w.mu.Unlock()
	select {
	case <-w.done:
	case <-time.After(flushPatience):
	}
}
