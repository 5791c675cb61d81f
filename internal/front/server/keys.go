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
	// A new CA takes longer than all the rest of Start, so it comes last, when plain HTTP is being served.
	s.authority = sync.OnceValues(func() (*certs.Authority, error) {
		if cmp.Or(s.config.CACertFile, s.config.CAKeyFile) != "" {
			return certs.Load(s.config.CACertFile, s.config.CAKeyFile)
		}
		return certs.Open(s.env.State)
	})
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

func (s *Server) awaitKeys() error {
	_, err := s.authority()
	return err
}
