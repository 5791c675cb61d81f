package rule

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/wire"
)

// overlayPrefix starts the ids of an overlay's rules. They are numbered apart, so that they shift no other id.
const overlayPrefix = "overlay-"

// overlayPath stands in for the place of a hidden rule. No layer has such a path.
const overlayPath = "overlay"

// Hidden reports a rule of the overlay that is in force. No client can see or remove it.
func (r *State) Hidden() bool { return r.Place.Path == overlayPath }

// fromOverlay reports a hidden rule, or one that was hidden when its snapshot was taken.
// Load makes that an added rule, so that whoever opens the snapshot sees it.
func (r *State) fromOverlay() bool { return strings.HasPrefix(r.ID, overlayPrefix) }

// SetOverlay puts hidden rules before all others. They replace the rules of any earlier overlay, also of one that
// a snapshot has brought.
func (r *Roster[S, R]) SetOverlay(specs []S) {
	hidden := make([]R, len(specs))
	for i, spec := range specs {
		hidden[i] = r.build(Line[S]{Spec: spec, Place: Place{Path: overlayPath}}, false, i+1, r.Stage.Clock.Now())
		state := hidden[i].Own()
		state.ID, state.Title = overlayPrefix+state.ID, cmp.Or(state.Title, string(wire.JSON(spec))) // each is watched
	}
	r.set(slices.Concat(hidden, r.where(func(s *State) bool { return !s.fromOverlay() })))
}

// HasOverlay reports whether there is a hidden rule.
func (r *Roster[S, R]) HasOverlay() bool { return len(r.rules) > 0 && r.rules[0].Own().Hidden() }
