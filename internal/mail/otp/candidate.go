package otp

import (
	"slices"
	"strings"
	"unicode"
)

// candidate is a stretch of a text that has the shape of a code.
type candidate struct {
	from, to int
	code     string
	points   int
}

func (t text) candidates() (all []candidate) {
	for _, at := range patterns().run.FindAllStringIndex(t.written, -1) {
		from, to := at[0], at[1]
		run := t.written[from:to]
		if i := strings.IndexAny(run, " ,"); i >= 6 && isDigits(run[:i]) { // as in "482913 10 minutes"
			run, to = run[:i], from+i
		}
		code := codeOf(strings.Trim(run, "_"))
		if code != "" && !splitsWord(t.written, from) && !splitsWord(t.written, to) {
			all = append(all, candidate{from: from, to: to, code: code})
		}
		if len(all) == mostCandidates {
			break
		}
	}
	return all
}

// codeOf returns what a reader would type for a run of letters and digits, or "" if it has no code's shape.
func codeOf(run string) string {
	if len(run) < 4 || len(run) > 24 || strings.ContainsAny(run, ".,:/_") {
		return ""
	}
	groups := strings.FieldsFunc(run, func(r rune) bool { return r == ' ' || r == '-' })
	if len(groups) == 2 && len(groups[0]) == 1 && !isDigits(groups[0]) && isDigits(groups[1]) { // as in G-482913
		groups = groups[1:]
	}
	joined := strings.Join(groups, "")
	switch {
	case len(joined) < 4 || len(joined) > 10:
		return ""
	case slices.ContainsFunc(groups, func(g string) bool { return len(g) != len(groups[0]) }):
		return "" // a date or a telephone number
	case isDigits(joined):
		return joined
	case len(joined) < 5 || isWord(joined):
		return ""
	case len(groups[0]) == 1:
		return joined
	}
	return run // a hyphen among letters is often part of the code
}

func isDigits(s string) bool { return strings.Trim(s, "0123456789") == "" }

// isWord takes letters without a digit for a word, unless they are capitals with no vowel.
func isWord(s string) bool {
	return !strings.ContainsAny(s, "0123456789") &&
		(strings.ContainsAny(s, "AEIOUY") || strings.ContainsFunc(s, unicode.IsLower))
}

func isYear(code string) bool {
	return len(code) == 4 && (strings.HasPrefix(code, "19") || strings.HasPrefix(code, "20"))
}

// isWordWithNumber reports the shape of SAVE20, Windows11 and 15mins.
func isWordWithNumber(code string) bool {
	letters := strings.Trim(code, "0123456789")
	return len(letters) >= 3 && isWord(letters)
}

// isListed reports whether c follows a candidate like it in a list, where neither is more the code than the other.
func (t text) isListed(previous, c candidate) bool {
	if previous.points < enoughPoints || len(previous.code) != len(c.code) {
		return false
	}
	between := strings.TrimFunc(t.lower[previous.to:c.from], func(r rune) bool { return !unicode.IsLetter(r) })
	if between == "" {
		return !strings.ContainsFunc(firstLine(t.lower[c.to:]), unicode.IsLetter)
	}
	return slices.Contains(conjunctions, between)
}
