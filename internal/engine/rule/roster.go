package rule

import (
	"slices"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/mail/address"
)

// Line is a rule as a scenario writes it, and the phase that it stands in, if any.
type Line[S any] struct {
	Spec  S
	Phase string
	Place Place `json:"-"` // a rule that has only moved is the same rule
}

// Place is where a scenario has a rule: a layer's name, and a dotted path in that layer.
type Place struct{ Layer, Path string }

// Armed is a rule with its state: a pointer to a struct that embeds a spec, which never changes, and a State.
type Armed[S any] interface {
	Own() *State
	When() *Conditions
	Written() S
}

// Roster is the rules of one kind in one sandbox.
type Roster[S any, R Armed[S]] struct {
	Stage *Stage
	Kind  Kind
	// Make arms a line, and gives it a title if it is to be watched.
	Make func(Line[S]) R
	// CheckRoom refuses one more, given how many there are, and how many of those were added at run time.
	CheckRoom func(all, added int) error
	// AddedFirst puts a rule that is added at run time before all others, and not after them.
	AddedFirst bool

	rules    []R
	made     int
	revision int
}

// All has the rules in the order in which they are tried, hidden ones too. What a client is shown comes from Listed.
func (r *Roster[S, R]) All() []R { return r.rules }

// Revision goes up when a rule comes, goes or gets another window.
func (r *Roster[S, R]) Revision() int { return r.revision }

func (r *Roster[S, R]) set(rules []R) {
	r.rules = rules
	r.revision++
}

func (r *Roster[S, R]) arm(line Line[S], scripted bool) R {
	r.made++
	armed := r.build(line, scripted, r.made, r.Stage.Clock.Now())
	armed.Own().Hit(0)
	return armed
}

func (r *Roster[S, R]) build(line Line[S], scripted bool, number int, set time.Time) R {
	armed := r.Make(line)
	when, state := armed.When(), armed.Own()
	*state = State{
		Kind: r.Kind, ID: strconv.Itoa(number), Title: state.Title, Phase: line.Phase,
		SetAt: set, Scripted: scripted, Place: line.Place,
		stage: r.Stage, when: when, number: number,
		sender: address.NewGlob(when.Sender), subject: address.NewGlob(when.Subject),
	}
	state.place()
	return armed
}

// where lists the rules whose state passes a test, in their order.
func (r *Roster[S, R]) where(test func(*State) bool) []R {
	return slices.DeleteFunc(slices.Clone(r.rules), func(armed R) bool { return !test(armed.Own()) })
}

// Listed is the rules that clients can see and remove: all but the hidden ones.
func (r *Roster[S, R]) Listed() []R { return r.where(func(s *State) bool { return !s.Hidden() }) }

func (r *Roster[S, R]) added() []R {
	return r.where(func(s *State) bool { return !s.Scripted && !s.Hidden() })
}

// setListed keeps the hidden rules in front, so that no other rule can shadow them.
func (r *Roster[S, R]) setListed(rules []R) { r.set(slices.Concat(r.where((*State).Hidden), rules)) }

// Add sets a rule at run time.
func (r *Roster[S, R]) Add(spec S) (armed R, err error) {
	listed := r.Listed()
	if err := r.CheckRoom(len(listed), len(r.added())); err != nil {
		return armed, err
	}
	armed = r.arm(Line[S]{Spec: spec}, false)
	r.setListed(r.join(listed, []R{armed}))
	return armed, nil
}

func (r *Roster[S, R]) join(rules, added []R) []R {
	if r.AddedFirst {
		return slices.Concat(added, rules)
	}
	return slices.Concat(rules, added)
}

// Rewind is for a clock that was set back to t: no rule is left counting from the future.
func (r *Roster[S, R]) Rewind(t time.Time) {
	for _, armed := range r.rules {
		state := armed.Own()
		state.SetAt = earlier(state.SetAt, t)
		state.place()
	}
	r.revision++
}

// Remove deletes one listed rule, and reports whether it was there.
func (r *Roster[S, R]) Remove(id string) bool {
	before := len(r.rules)
	r.set(r.where(func(s *State) bool { return s.ID != id || s.Hidden() }))
	return len(r.rules) < before
}

// Clear deletes every listed rule.
func (r *Roster[S, R]) Clear() { r.setListed(nil) }

// Windows lists those of all rules.
func (r *Roster[S, R]) Windows() []Span {
	windows := make([]Span, len(r.rules))
	for i, armed := range r.rules {
		windows[i] = armed.Own().Window
	}
	return windows
}
