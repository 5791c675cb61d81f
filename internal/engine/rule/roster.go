package rule

import (
	"slices"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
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

// All lists the rules in the order in which they are tried.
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

func isScripted[S any, R Armed[S]](armed R) bool { return armed.Own().Scripted }

func (r *Roster[S, R]) added() []R { return slices.DeleteFunc(slices.Clone(r.rules), isScripted[S, R]) }

// Add sets a rule at run time.
func (r *Roster[S, R]) Add(spec S) (armed R, err error) {
	if err := r.CheckRoom(len(r.rules), len(r.added())); err != nil {
		return armed, err
	}
	armed = r.arm(Line[S]{Spec: spec}, false)
	r.set(r.join(r.rules, []R{armed}))
	return armed, nil
}

func (r *Roster[S, R]) join(rules, added []R) []R {
	if r.AddedFirst {
		return slices.Concat(added, rules)
	}
	return slices.Concat(rules, added)
}

// Script replaces the scenario's rules, and keeps those added at run time.
// A rule that is written as before goes on with its id, window and counters.
func (r *Roster[S, R]) Script(lines []Line[S]) {
	before := map[string][]R{}
	for _, armed := range r.rules {
		if state := armed.Own(); state.Scripted {
			key := string(wire.JSON(Line[S]{Spec: armed.Written(), Phase: state.Phase}))
			before[key] = append(before[key], armed)
		}
	}
	scripted := make([]R, len(lines))
	for i, line := range lines {
		var key string
		if len(before) > 0 {
			key = string(wire.JSON(line))
		}
		if same := before[key]; len(same) > 0 {
			scripted[i], before[key] = same[0], same[1:]
			scripted[i].Own().place() // its phase may have moved
		} else {
			scripted[i] = r.arm(line, true)
		}
		scripted[i].Own().line, scripted[i].Own().Place = i, line.Place
	}
	r.set(r.join(scripted, r.added()))
}

// Unscript drops the scenario's rules, so that the next Script starts them over.
func (r *Roster[S, R]) Unscript() { r.set(r.added()) }

// Rewind is for a clock that was set back to t: no rule is left counting from the future.
func (r *Roster[S, R]) Rewind(t time.Time) {
	for _, armed := range r.rules {
		state := armed.Own()
		state.SetAt = earlier(state.SetAt, t)
		state.place()
	}
	r.revision++
}

// Remove deletes one rule, and reports whether it was there.
func (r *Roster[S, R]) Remove(id string) bool {
	before := len(r.rules)
	r.set(slices.DeleteFunc(r.rules, func(armed R) bool { return armed.Own().ID == id }))
	return len(r.rules) < before
}

// Clear deletes every rule.
func (r *Roster[S, R]) Clear() { r.set(nil) }

// Windows lists those of all rules.
func (r *Roster[S, R]) Windows() []Span {
	windows := make([]Span, len(r.rules))
	for i, armed := range r.rules {
		windows[i] = armed.Own().Window
	}
	return windows
}
