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
		from, to := at[0], t.endOfCode(at[0], at[1])
		code := codeOf(strings.Trim(t.written[from:to], "_"))
		if code != "" && !splitsWord(t.written, from) && !splitsWord(t.written, to) && !t.hasNextGroup(from, to) {
			all = append(all, candidate{from: from, to: to, code: code})
		}
		if len(all) == mostCandidates {
			break
		}
	}
	return all
}

// hasNextGroup reports a short run that capitals of the same length follow, as in "4829 ABCD": it may be half a code.
func (t text) hasNextGroup(from, to int) bool {
	next := patterns().nextGroup.FindStringSubmatch(t.written[to:min(len(t.written), to+qualifierBytes)])
	return next != nil && len(next[1]) == to-from
}

// endOfCode leaves out the end of a run of numbers if it belongs to the words that follow, as in "4829 1600 Main
// Street". It returns from if the run can be read in two ways.
func (t text) endOfCode(from, to int) int {
	run := t.written[from:to]
	firstGap, lastGap := strings.IndexAny(run, " ,"), strings.LastIndexAny(run, " ,")
	if firstGap < 0 || !isDigits(run[:firstGap]) {
		return to
	}
	isRegular := len(run)-lastGap-1 == firstGap // the last group is as long as the first
	next := strings.TrimLeft(t.written[to:min(len(t.written), to+qualifierBytes)], " ")
	switch {
	case isRegular && firstGap >= 6: // two codes
		return from
	case firstGap >= 6:
		return from + firstGap
	case startsStreet(next) && (firstGap > 2 || !isRegular): // but all of "48 29 13" is the code
		return from + lastGap
	case !isRegular && expiry.starts(strings.ToLower(next)): // as in "482 913 10 minutes"
		return from + lastGap
	case isRegular && firstGap == 5 && startsUpper(next): // the last group may be a town's postal code
		return from
	}
	return to
}

// startsStreet reports a name such as "Main Street" or "5th Avenue" at the start of s.
func startsStreet(s string) bool {
	for i, word := range strings.Fields(firstSentence(s)) {
		if i > 3 || !startsUpper(word) && !isDigits(word[:1]) {
			break
		}
		if streets.starts(strings.ToLower(word)) {
			return true
		}
	}
	return false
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
	case len(joined) < 5, isPlaceholder(joined):
		return ""
	case isWord(joined) && (len(groups) == 1 || len(groups[0]) < 3 || strings.ContainsFunc(joined, unicode.IsLower)),
		isWord(joined) && !patterns().consonants.MatchString(run):
		return "" // but ABCD-EFGH, which nobody can pronounce, may be a code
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

// isPlaceholder reports the shape of XXXXXX and 4829xx.
func isPlaceholder(code string) bool {
	code = strings.ToUpper(code)
	return strings.Contains(code, "XX") && strings.Trim(code, "X0123456789") == ""
}

// isConsonants reports the shape of WDJB-MJHT, which RFC 8628 recommends, and which no word or name has.
func isConsonants(code string) bool {
	return len(code) >= 8 && strings.Trim(code, "BCDFGHJKLMNPQRSTVWXZ-") == ""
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
