package rule

import (
	"errors"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/ids"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// saved is a rule in a snapshot. One of the scenario's is its line there, and one that was added is its own text.
type saved struct {
	Number int       `cbor:"number"`
	Line   int       `cbor:"line,omitempty"`
	Added  string    `cbor:"added,omitempty"` // as JSON
	SetAt  time.Time `cbor:"set_at"`
	Seen   int       `cbor:"seen,omitempty"`
	Hits   int       `cbor:"hits,omitempty"`
	Chance []byte    `cbor:"chance,omitempty"`

	Overlay bool `cbor:"overlay,omitempty"` // it has its own text, and its number is among the overlay's
}

// Save puts the rules into a folder of their own.
func (r *Roster[S, R]) Save(f *snapshot.Folder) {
	list := make([]saved, len(r.rules))
	for i, armed := range r.rules {
		state := armed.Own()
		list[i] = saved{Number: state.number, Line: state.line, SetAt: state.SetAt, Seen: state.Seen, Hits: state.Hits}
		if !state.Scripted {
			list[i].Added, list[i].Overlay = string(wire.JSON(armed.Written())), state.fromOverlay()
		}
		if state.chance.Faker != nil && state.seed == r.Stage.Seed {
			list[i].Chance = state.chance.Position()
		}
	}
	snapshot.Put(f, "made", r.made)
	snapshot.PutAll(f, "rules", slices.Values(list))
}

// Load fills an empty roster whose stage is set. Parse reads an added rule as strictly as when it was added.
func (r *Roster[S, R]) Load(s *snapshot.Source, lines []Line[S], parse func([]byte) (S, error)) (err error) {
	if r.made, err = snapshot.Get[int](s, "made"); err != nil {
		return err
	}
	added, used := 0, make([]bool, len(lines))
	r.revision++
	return snapshot.Each(s, "rules", func(v *saved) (err error) {
		var line Line[S]
		switch err = snapshot.Counts(r.made, v.Number, v.Line, v.Seen, v.Hits); {
		case err != nil:
		case v.Number > r.made && !v.Overlay:
			err = errors.New("it has a rule that was never made")
		case v.Added != "":
			if err = r.CheckRoom(added, added); err == nil {
				line.Spec, err = parse([]byte(v.Added))
				added++
			}
		case v.Line < len(lines) && !used[v.Line]:
			line, used[v.Line] = lines[v.Line], true
		default:
			err = errors.New("it has a rule that the scenario lacks")
		}
		if err != nil {
			return err
		}
		armed := r.build(line, v.Added == "", v.Number, v.SetAt)
		state := armed.Own()
		state.line, state.Seen, state.Hits = v.Line, v.Seen, v.Hits
		if v.Overlay {
			state.ID = overlayPrefix + state.ID
		}
		if v.Chance != nil {
			state.seed = r.Stage.Seed
			state.chance, err = ids.From(v.Chance)
		}
		r.rules = append(r.rules, armed)
		return err
	})
}

// Announce tells the stage's watcher of rules that were loaded, and of the hits that they have had.
// It leaves out those of an overlay, which belonged to another run.
func (r *Roster[S, R]) Announce() {
	for _, armed := range r.rules {
		if state := armed.Own(); state.Title != "" && !state.fromOverlay() {
			r.Stage.Watch(state, 0)
			if state.Hits > 0 {
				r.Stage.Watch(state, state.Hits)
			}
		}
	}
}
