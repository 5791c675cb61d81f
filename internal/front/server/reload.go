package server

import (
	"time"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// pollEvery is how often scenario files are looked at. Polling works where
// change notification does not: across a container's bind mount, and with an
// editor that replaces the file.
const pollEvery = 150 * time.Millisecond

// watch reloads the default sandbox's scenario when one of its files changes.
func (s *Server) watch() {
	if !s.sources.HasFiles() {
		return
	}
	stop := make(chan struct{})
	s.closers = append([]func(){func() { close(stop) }}, s.closers...) // before the sandboxes close
	s.running.Go(func() {
		ticker := time.NewTicker(pollEvery)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				_ = s.env.Sandboxes.Default.Peek().Shield(func() error { // the finding says it all
					s.reload()
					return nil
				})
			case <-stop:
				return
			}
		}
	})
}

func (s *Server) replace(layers []*scenario.Layer) error {
	err := s.env.Sandboxes.Default.Replace(layers)
	if err == nil && s.store != nil {
		s.store.Reloaded(layers)
	}
	return err
}

func (s *Server) reload() {
	changed, err := s.sources.Refresh(s.replace)
	if changed == nil {
		return
	}
	if err != nil {
		s.report(journal.ScenarioKept.Found("%v", err))
	} else if w := s.env.Sandboxes.Default.Peek(); s.log != nil {
		w.Read(func(tx *sandbox.Tx) { s.log.Reloaded(tx.Clock.Now(), changed) })
	}
}
