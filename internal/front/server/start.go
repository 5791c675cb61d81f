package server

import (
	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/metrics"
	"github.com/mockmail/mockmail/internal/front/vendors"
	"github.com/mockmail/mockmail/internal/simkit"
)

// Start is Prepare and Serve.
func Start(config Config) (*Server, error) {
	s, err := Prepare(config)
	if err != nil {
		return nil, err
	}
	if err := s.Serve(nil); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Prepare checks the configuration, restores the sandboxes and binds the ports. Every check that can refuse a start
// belongs here: until Serve, the server changes none of the user's files, sends no callback and answers no client.
// The caller closes the server, whether or not it goes on to Serve.
func Prepare(config Config) (*Server, error) {
	env := &simkit.Env{Limits: config.Limits.WithDefaults(), Memory: budget.New(config.Limits.Memory)}
	s := &Server{config: config, env: env, metrics: metrics.New()}
	s.simulators = vendors.All(s.env)
	steps := []func() error{
		s.checkConfig, s.addAliases, s.openStore, s.openLog, s.openKeys, s.openSandboxes, s.listen, s.checkCA,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			s.Close()
			return nil, err
		}
	}
	return s, nil
}

// Serve puts a prepared server to work. Ready may be nil. It is the last step that can refuse the start, and may
// write into the server's folders. If it fails, those that were made for this start are gone again after Close.
func (s *Server) Serve(ready func() error) error {
	if err := s.claimStore(); err != nil {
		return err
	}
	removeStateFolder := s.env.State.Create()
	if ready != nil {
		if err := ready(); err != nil {
			removeStateFolder()
			return err
		}
	}
	s.serving.Store(true)
	s.announce(s.Addresses)
	s.resumeCallbacks()
	s.startStore()
	s.watch()
	s.servePorts()
	// A new CA takes longer than all the rest of the start, so it is made when plain HTTP is being served.
	_, err := s.authority()
	return err
}

// holdCallbacksUntilServing is for a scenario's history, whose mails take their further steps on a running clock
// while the start goes on.
func (s *Server) holdCallbacksUntilServing(all []sandbox.Vendor) {
	for i, vendor := range all {
		if vendor.Tell == nil {
			continue
		}
		all[i].Tell = func(tx *sandbox.Tx, m *message.Message, e message.Event) {
			if !s.serving.Load() {
				tx.Callbacks.Pause()
			}
			vendor.Tell(tx, m, e)
		}
	}
}

// resumeCallbacks has only the default sandbox to resume. Any other has been restored, with a restraint of its own.
func (s *Server) resumeCallbacks() {
	s.env.Sandboxes.Default.Peek().Read(func(tx *sandbox.Tx) {
		if tx.Restraint() == sandbox.Free {
			tx.Callbacks.Resume()
		}
	})
}
