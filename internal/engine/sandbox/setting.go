package sandbox

import (
	"context"
	"sync/atomic"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// Setting is what anybody can ask of a world, with or without its lock. World and Tx both have it.
type Setting interface {
	SandboxID() string
	// HomeURL is the server's base URL, for a link that no request gave rise to.
	HomeURL() string
	Limits() limits.Limits
	// Scenario is the one in force.
	Scenario() *scenario.Scenario
	// Ended reports that the world has been reset or deleted.
	Ended() bool
}

type setting struct {
	box      *Sandbox
	scenario atomic.Pointer[scenario.Scenario]
	ctx      context.Context
}

func (s *setting) SandboxID() string            { return s.box.ID }
func (s *setting) HomeURL() string              { return s.box.registry.HomeURL() }
func (s *setting) Limits() limits.Limits        { return s.box.registry.Limits }
func (s *setting) Scenario() *scenario.Scenario { return s.scenario.Load() }
func (s *setting) Ended() bool                  { return s.ctx.Err() != nil }

// Section is a vendor's part of the scenario in force.
func Section[T scenario.Section](s Setting, vendor string) T {
	return s.Scenario().Sections[vendor].(T)
}
