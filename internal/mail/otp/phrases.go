package otp

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// phrases are found as whole words, in scripts that put spaces between words.
// A star at either end of a phrase stands for any more letters of that word.
type phrases []string

// list reads phrases that commas separate.
func list(text string) phrases {
	all := strings.Split(text, ",")
	for i := range all {
		all[i] = strings.TrimSpace(all[i])
	}
	return all
}

// isWordLetter reports a letter of a script in which a word ends at a space.
func isWordLetter(r rune) bool { return unicode.In(r, unicode.Latin, unicode.Cyrillic, unicode.Greek) }

// find yields where each phrase starts and ends in s, which is in small letters.
func (ps phrases) find(s string) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for _, phrase := range ps {
			stem := strings.Trim(phrase, "*")
			for to := 0; ; {
				i := strings.Index(s[to:], stem)
				if i < 0 {
					break
				}
				from := to + i
				to = from + len(stem)
				if phrase[len(phrase)-1] == '*' {
					to = len(s) - len(strings.TrimLeftFunc(s[to:], isWordLetter))
				}
				if (phrase[0] == '*' || !splitsWord(s, from)) && !splitsWord(s, to) && !yield(from, to) {
					return
				}
			}
		}
	}
}

func splitsWord(s string, at int) bool {
	before, _ := utf8.DecodeLastRuneInString(s[:at])
	after, _ := utf8.DecodeRuneInString(s[at:])
	return isWordLetter(before) && isWordLetter(after)
}

func (ps phrases) in(s string) bool {
	for range ps.find(s) {
		return true
	}
	return false
}

// first returns the phrase that starts first, and of those the longest. Without one, it returns -1 twice.
func (ps phrases) first(s string) (from, to int) {
	from, to = -1, -1
	for f, t := range ps.find(s) {
		if from < 0 || f < from || f == from && t > to {
			from, to = f, t
		}
	}
	return from, to
}

// last returns the phrase that ends last, and of those the longest. Without one, it returns -1 twice.
func (ps phrases) last(s string) (from, to int) {
	from, to = -1, -1
	for f, t := range ps.find(s) {
		if t > to || t == to && f < from {
			from, to = f, t
		}
	}
	return from, to
}

func (ps phrases) starts(s string) bool {
	from, _ := ps.first(s)
	return from == 0
}

func (ps phrases) ends(s string) bool {
	_, to := ps.last(s)
	return to == len(s)
}

// trimEnd cuts a phrase off the end of s, if s ends in one.
func (ps phrases) trimEnd(s string) string {
	if from, to := ps.last(s); to == len(s) {
		return s[:from]
	}
	return s
}

// trimStart cuts a phrase and the spaces after it off the start of s, if s starts with one.
func (ps phrases) trimStart(s string) string {
	if from, to := ps.first(s); from == 0 {
		return strings.TrimLeft(s[to:], " ")
	}
	return s
}
