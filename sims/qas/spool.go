package qas

import (
	"errors"
	"os"
	"sync"
)

// spool is the temporary folder that holds the content of batch files. No name
// that a client chose is ever used in it.
type spool struct {
	mu     sync.Mutex
	dir    string // made when first needed
	closed bool
}

func (s *spool) create() (*os.File, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, errors.New("the server is stopping")
	}
	if s.dir == "" {
		dir, err := os.MkdirTemp("", "mockmail-spool-")
		if err != nil {
			return nil, err
		}
		s.dir = dir
	}
	if err := os.MkdirAll(s.dir, 0o700); err != nil { // a system may sweep its temporary folder
		return nil, err
	}
	return os.CreateTemp(s.dir, "")
}

func (s *spool) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	if s.dir != "" {
		_ = os.RemoveAll(s.dir)
	}
}

// scrap closes and deletes a spooled file. What it cannot delete goes with the spool.
func scrap(f *os.File) {
	_ = f.Close()
	_ = os.Remove(f.Name())
}
