// Package suggest finds the word that somebody most likely meant.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// compared bounds the work per word, whatever a client sends.
const compared = 200

// Distance counts the edits between a and b, ignoring case.
func Distance(a, b string) int {
	a, b = a[:min(len(a), compared)], b[:min(len(b), compared)]
	return levenshtein.ComputeDistance(strings.ToLower(a), strings.ToLower(b))
}

// Nearest returns the candidate most like word, and whether it is close enough
// to be a slip of the hand or of memory.
func Nearest(word string, candidates []string) (nearest string, near bool) {
	best := -1
	for _, c := range candidates {
		d := Distance(word, c)
		if sharesStem(word, c) {
			d = min(d, 2)
		}
		if best < 0 || d < best {
			nearest, best = c, d
		}
	}
	return nearest, best >= 0 && best <= max(2, len(word)/3) && best < len(word)
}

func sharesStem(a, b string) bool {
	a, b = strings.ToLower(a), strings.ToLower(b)
	return min(len(a), len(b)) >= 4 && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a))
}

// Hint ends an error about word: the near candidate, or else all of them.
func Hint(word string, candidates []string) string {
	if nearest, near := Nearest(word, candidates); near {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	if len(candidates) == 0 {
		return "there is none to choose from here"
	}
	return "choose from " + strings.Join(candidates, ", ")
}

// Unknown is the whole message for a word that is not among the candidates.
func Unknown(kind, word string, candidates []string) string {
	return fmt.Sprintf("unknown %s %q; %s", kind, word, Hint(word, candidates))
}
