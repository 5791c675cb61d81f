package otp

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// label is the words with which a mail names a code, such as "verification code".
type label struct {
	from, to int // of its noun
	points   int
}

// The points of a label.
const (
	otherLabel   = -10 // "promo code"
	unknownLabel = 0   // "tariff code"
	bareLabel    = 1   // "Code:"
	plainLabel   = 2   // "your code"
	oneTimeLabel = 3   // "verification code"
)

// qualifierBytes is how far from its noun a label's other words are looked for.
const qualifierBytes = 40

// labelAt judges a noun by the words on either side of it.
func (t text) labelAt(from, to int) label {
	noun := t.lower[from:to]
	line := strings.TrimRight(lastLine(t.lower[max(0, from-qualifierBytes):from]), " -0123456789")
	after := strings.TrimLeft(firstLine(t.lower[to:min(len(t.lower), to+qualifierBytes)]), " ")
	after = ofWords.trimStart(after)
	before := strings.TrimRight(codeNouns.trimEnd(line), " -") // as in "verification PIN code"
	has := func(qualifiers phrases) bool { return qualifiers.ends(before) || qualifiers.starts(after) }
	points := unknownLabel
	switch {
	case outdated.in(lastWords(before, 2)), otherKinds.ends(before):
		points = otherLabel
	case lastingNouns.in(noun) && (has(loginKinds) || has(resetKinds)) && !onceKinds.in(before+" "+after):
		points = otherLabel // as in "login password" and "reset password"
	case has(oneTimeKinds), oneTimeNouns.in(noun), oneTimeNouns.ends(line),
		!broadNouns.in(noun) && oneTimeKinds.starts(forWords.trimStart(after)):
		points = oneTimeLabel
	case has(otherKinds), broadNouns.in(noun) && !has(broadKinds):
		points = otherLabel
	case broadNouns.in(noun) && (contactWords.in(lastSentence(line)) || sentTo.in(lastSentence(line))):
		points = otherLabel // as in "call the following number"
	case has(sharedKinds) && otherKinds.ends(strings.TrimSuffix(strings.TrimSpace(sharedKinds.trimEnd(before)), "'s")):
		points = otherLabel // as in "booking confirmation code"
	case has(sharedKinds), has(broadKinds), has(followingWords), determiners.ends(before), t.followsBrand(from):
		points = plainLabel
	case !endsInLetter(before):
		points = bareLabel
	}
	return label{from, to, points}
}

// followsBrand reports a capital before a small noun, as in "Your Acme code", but not in "Tariff code".
func (t text) followsBrand(noun int) bool {
	words := strings.Fields(lastSentence(t.written[max(0, noun-qualifierBytes):noun]))
	return len(words) > 1 && startsUpper(words[len(words)-1]) && !startsUpper(t.written[noun:])
}

func lastWords(s string, n int) string {
	words := strings.Fields(s)
	return strings.Join(words[max(0, len(words)-n):], " ")
}

func startsUpper(s string) bool {
	r, _ := utf8.DecodeRuneInString(s)
	return unicode.IsUpper(r)
}

func endsInLetter(s string) bool {
	r, _ := utf8.DecodeLastRuneInString(s)
	return unicode.IsLetter(r)
}
