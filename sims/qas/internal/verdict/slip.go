package verdict

import "strings"

// slip is the one change that turns a word into what was typed. The likelier kinds come first.
type slip int

const (
	dropped slip = iota
	doubled
	swapped
	nextKey
	lookAlike
	added    // any other letter too many
	replaced // any other letter in its place
	noSlip   // the word itself, or further from it
)

func slipOf(typed, word string) slip {
	if len(typed) > len(word)+1 || len(typed) < len(word)-1 || typed == word {
		return noSlip
	}
	i := 0
	for i < min(len(typed), len(word)) && typed[i] == word[i] {
		i++
	}
	switch {
	case len(typed) < len(word) && typed[i:] == word[i+1:]:
		return dropped
	case len(typed) > len(word) && typed[i+1:] == word[i:]:
		if i > 0 && typed[i] == typed[i-1] {
			return doubled
		}
		return added
	case len(typed) != len(word):
		return noSlip
	case typed[i+1:] == word[i+1:]:
		return mistyped(typed[i], word[i])
	case typed[i] == word[i+1] && typed[i+1] == word[i] && typed[i+2:] == word[i+2:]:
		return swapped
	}
	return noSlip
}

func mistyped(typed, meant byte) slip {
	if keysTouch(typed, meant) {
		return nextKey
	}
	for _, alike := range []string{"aeiou", "il1", "ck"} {
		if strings.IndexByte(alike, typed) >= 0 && strings.IndexByte(alike, meant) >= 0 {
			return lookAlike
		}
	}
	return replaced
}

// keyboard has rows of one width. Each lies half a key to the right of the one above.
const (
	keyboard = "1234567890- " + "qwertyuiop  " + "asdfghjkl   " + "zxcvbnm     "
	rowWidth = 12
)

func keysTouch(a, b byte) bool {
	i, j := strings.IndexByte(keyboard, a), strings.IndexByte(keyboard, b)
	apart := max(i-j, j-i)
	return min(i, j) >= 0 && (apart == 1 || apart == rowWidth || apart == rowWidth-1)
}
