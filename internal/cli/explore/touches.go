package explore

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/fault"
)

// touches lists the points that the run has come to in any sandbox, in the order in which it first did.
func (t *trace) touches() (all []touch) {
	places := map[point]int{}
	for _, w := range t.worlds {
		for _, each := range slices.Concat(w.touchesWithMail(), w.callbackTouches()) {
			if i, seen := places[each.point]; seen {
				all[i].traits, all[i].late = all[i].traits|each.traits, all[i].late || each.late
			} else {
				places[each.point], all = len(all), append(all, each)
			}
		}
	}
	return all
}

// touchesWithMail has the mails marked of which the app has heard by a callback.
func (w *world) touchesWithMail() []touch {
	told, toldAt := map[string]bool{}, map[point]bool{}
	for _, p := range w.posts {
		told[p.MessageID] = told[p.MessageID] || p.answered
	}
	for _, m := range w.mails {
		toldAt[m.point] = told[m.id]
	}
	touches := slices.Clone(w.touches)
	for i := range touches {
		if toldAt[touches[i].point] {
			touches[i].traits |= answered
		}
	}
	return touches
}

// lane is callbacks that come in order.
type lane struct{ message, stream string }

func (p *post) lane() lane { return lane{p.MessageID, p.Stream} }

// inOrder lists the callbacks as faults count them: as they were made, and without the twin of a doubled one.
func (w *world) inOrder() []*post {
	posts := slices.SortedFunc(maps.Values(w.posts), func(a, b *post) int { return a.id - b.id })
	return slices.CompactFunc(posts, func(a, b *post) bool {
		return a.lane() == b.lane() && a.Step == b.Step && a.Event == b.Event
	})
}

func (w *world) callbackTouches() (touches []touch) {
	posts, last, counts := w.inOrder(), map[lane]*post{}, map[site]int{}
	for _, p := range posts {
		last[p.lane()] = p
	}
	for _, p := range posts {
		s := site{overCallback, p.Vendor, p.Event}
		counts[s]++
		each := touch{point: point{s, counts[s]}, late: p.late}
		for has, holds := range map[trait]bool{
			answered: p.answered, signed: p.Signature != "", overtakable: last[p.lane()] != p,
		} {
			if holds {
				each.traits |= has
			}
		}
		touches = append(touches, each)
	}
	return touches
}

// hitsOf counts how often the rule of a name has struck.
func (t *trace) hitsOf(name string) (hits int) {
	for title, n := range t.hits {
		if strings.Contains(title, name) {
			hits += n
		}
	}
	return hits
}

// promptAnswer is how soon a receiver must deal with an early callback.
const promptAnswer = 700 * time.Millisecond

// likeAVendor reports that the faults did only what a healthy vendor may do. A callback that is held
// back for one that never follows is merely missing. And mockmail holds a reply until an early callback
// is answered, which no vendor does, so that proves nothing of an app that waits for the reply first.
func (t *trace) likeAVendor() bool {
	overtaken := 0
	for _, w := range t.worlds {
		latest, first := map[lane]time.Time{}, map[string]time.Time{}
		for _, p := range slices.Backward(w.inOrder()) {
			if next, follows := latest[p.lane()]; follows && p.faulted && next.Before(p.heard) {
				overtaken++
			}
			latest[p.lane()], first[p.MessageID] = p.heard, p.heard
		}
		for id, sent := range w.hurried {
			if heard, is := first[id]; !is || heard.Sub(sent) > promptAnswer {
				return false
			}
		}
	}
	return overtaken >= t.hitsOf(`"callback":"`+string(fault.Reorder)+`"`)
}
