package rule

import "github.com/mockmail/mockmail/internal/base/wire"

// Script replaces the rules of the scenario's earlier lines with those of its new ones, and keeps all other rules.
// A line that is written as before keeps what has become of its rule. If that was removed, it stays removed.
// Otherwise it goes on with its id, window and counters, unless all are to start over.
func (r *Roster[S, R]) Script(earlier, lines []Line[S], startOver bool) {
	inForce := map[int]R{}
	for _, armed := range r.rules {
		if state := armed.Own(); state.Scripted {
			inForce[state.line] = armed
		}
	}
	unchanged := matchLines(earlier, lines)
	var scripted []R
	for i, line := range lines {
		was, same := unchanged[i]
		armed, kept := inForce[was]
		switch {
		case same && !kept:
			continue
		case same && !startOver:
			armed.Own().place() // its phase may have moved
		default:
			armed = r.arm(line, true)
		}
		armed.Own().line, armed.Own().Place = i, line.Place
		scripted = append(scripted, armed)
	}
	r.setListed(r.join(scripted, r.added()))
}

// matchLines maps the index of each line to that of an earlier one with the same text, if there is one.
// Lines of the same layer are matched first, so that a copy of a removed rule in another layer is a new rule.
func matchLines[S any](earlier, lines []Line[S]) map[int]int {
	if len(earlier) == 0 {
		return nil
	}
	matches, taken := map[int]int{}, map[int]bool{}
	for _, byLayer := range []bool{true, false} {
		free := map[lineKey][]int{}
		for i, line := range earlier {
			if !taken[i] {
				key := keyOf(line, byLayer)
				free[key] = append(free[key], i)
			}
		}
		for i, line := range lines {
			if _, matched := matches[i]; matched {
				continue
			}
			key := keyOf(line, byLayer)
			if same := free[key]; len(same) > 0 {
				matches[i], taken[same[0]], free[key] = same[0], true, same[1:]
			}
		}
	}
	return matches
}

type lineKey struct{ text, layer string }

func keyOf[S any](line Line[S], byLayer bool) lineKey {
	key := lineKey{text: string(wire.JSON(line))}
	if byLayer {
		key.layer = line.Place.Layer
	}
	return key
}
