package server

import (
	"fmt"

	"github.com/mockmail/mockmail/internal/engine/callback"
)

// callbackClient returns the client that posts the callbacks of all sandboxes.
func (s *Server) callbackClient() (*callback.Client, error) {
	guard, err := callback.NewGuard(s.config.AllowCallbackHosts)
	if err != nil {
		return nil, fmt.Errorf("--allow-callback-host: %w", err)
	}
	guard.Then = s.config.CallbackControl
	client := callback.NewClient(guard, s.env.Limits.CallbackTimeout)
	if err := client.Trust(s.config.CallbackCAFiles); err != nil {
		return nil, fmt.Errorf("--callback-ca: %w", err)
	}
	return client, nil
}
