package persist

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
)

// flagsPart is in the default sandbox's own file, so that the two are replaced in one step.
const flagsPart = "flags"

// flags is what the command line last gave the default sandbox. Its scenario may have been set otherwise since.
type flags struct {
	Scenario string `cbor:"scenario"` // a digest of the layers' texts
	Seed     *int64 `cbor:"seed,omitempty"`
}

func (s *Store) setFlags(layers []*scenario.Layer) {
	digest := sha256.New()
	for _, layer := range layers {
		fmt.Fprintf(digest, "%d:%s", len(layer.Source), layer.Source)
	}
	s.flags.Store(&flags{hex.EncodeToString(digest.Sum(nil)), s.sandboxes.Seed})
}

// Reloaded hears that edited scenario files have been put in force.
func (s *Store) Reloaded(layers []*scenario.Layer) {
	s.setFlags(layers)
	s.touch(sandbox.DefaultID)
}

// applyFlags treats a scenario or seed that differs from the last start's as a reload would.
func (s *Store) applyFlags(z *sleeper, before flags, layers []*scenario.Layer) error {
	now := s.flags.Load()
	if before.Scenario == now.Scenario {
		if before.Seed == now.Seed || before.Seed != nil && now.Seed != nil && *before.Seed == *now.Seed {
			return nil
		}
		layers = z.box.Peek().Scenario().Layers
	}
	z.box.OverrideSeed(now.Seed)
	// The scenario may set the clock's pace, so it has to find the true one.
	z.box.Peek().Read(z.runClock)
	err := z.box.Replace(layers)
	z.box.Peek().Read(z.stopClock)
	if err != nil {
		return fmt.Errorf("the scenario has changed, and does not fit the saved sandboxes: %w; "+
			"change it back, or start with another folder", err)
	}
	return nil
}
