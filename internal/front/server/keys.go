package server

import (
	"cmp"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/front/certs"
)

func (s *Server) openKeys() (err error) {
	s.env.State = statedir.Open(s.config.StateDir, cmp.Or[io.Writer](s.config.Warnings, os.Stderr))
	ownCA := cmp.Or(s.config.CACertFile, s.config.CAKeyFile) != ""
	s.authority = sync.OnceValues(func() (*certs.Authority, error) {
		if ownCA {
			return certs.Load(s.config.CACertFile, s.config.CAKeyFile)
		}
		return certs.Open(s.env.State)
	})
	if s.hasCA = ownCA || certs.IsStored(s.env.State); s.hasCA {
		s.running.Go(func() { _ = s.checkCA() }) // beside the rest of Prepare, whose last step has the result
	}
	names := slices.Clone(s.config.TLSNames)
	for _, simulator := range s.simulators {
		names = append(names, simulator.Hosts...)
	}
	s.local = reachable(s.config.Host)
	if s.local != loopback {
		names = append(names, s.local)
	}
	s.tls, err = certs.ServerConfig(s.authority, names)
	if !s.config.NoSTARTTLS {
		s.env.STARTTLS = s.tls
	}
	return err
}

// checkCA refuses a CA that exists and cannot be used.
func (s *Server) checkCA() error {
	if !s.hasCA {
		return nil
	}
	_, err := s.authority()
	return err
}
