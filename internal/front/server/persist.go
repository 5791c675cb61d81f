package server

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/persist"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// openStore comes before all that is slow, so that a second server on the folder is refused at once.
func (s *Server) openStore() (err error) {
	if s.config.Persist == "" {
		return nil
	}
	s.store, err = persist.Open(persist.Config{
		Folder: s.config.Persist, Version: control.Version(), Every: s.config.SaveEvery,
		Warnings: cmp.Or[io.Writer](s.config.Warnings, os.Stderr),
	})
	if err != nil {
		return fmt.Errorf("--persist: %w", err)
	}
	s.saved = make(chan struct{})
	// It follows the closers of the ports, which bind puts first, and comes before that of the sandboxes.
	s.closers = append(s.closers, func() {
		defer close(s.saved)
		if err := s.store.Stop(); err != nil {
			s.unsaved = fmt.Errorf("--persist: %w", err)
		}
	})
	return nil
}

func (s *Server) restore(layers []*scenario.Layer) error {
	if s.store == nil {
		return nil
	}
	if err := s.store.Restore(s.env.Sandboxes, layers); err != nil {
		return fmt.Errorf("--persist: %w", err)
	}
	return nil
}

func (s *Server) claimStore() error {
	if s.store == nil {
		return nil
	}
	if err := s.store.Claim(); err != nil {
		return fmt.Errorf("--persist: %w", err)
	}
	return nil
}

// startStore comes when the ports are bound, and before any is served.
func (s *Server) startStore() {
	if s.store == nil {
		return
	}
	s.store.Start()
	for i, l := range s.listeners {
		s.listeners[i] = lingering{l, s.saved}
	}
}

// lingering tells that it has been shut only after the last save. A simulator whose port ends clears
// away what it has on disk, as QAS does with its batches.
type lingering struct {
	net.Listener
	saved <-chan struct{}
}

// Accept implements net.Listener.
func (l lingering) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if errors.Is(err, net.ErrClosed) {
		<-l.saved
	}
	return conn, err
}

// keepingClocks tells the store which clocks a request of the control API may show.
func (s *Server) keepingClocks(api http.Handler) http.Handler {
	if s.store == nil {
		return api
	}
	const list = controlapi.Root + "/v1/sandboxes"
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if rest, ok := strings.CutPrefix(r.URL.Path, list+"/"); ok {
			id, _, _ := strings.Cut(rest, "/")
			s.store.Looking(id)
		} else if r.URL.Path == list && r.Method == http.MethodGet {
			s.store.LookingAtAll()
		}
		api.ServeHTTP(w, r)
	})
}
