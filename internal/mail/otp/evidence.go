package otp

import (
	"slices"
	"strings"
	"unicode"
)

// The points for how closely a candidate is tied to a label.
const (
	untied     = -10
	doubtful   = 0 // as nearby, after a sentence such as "Never share your code."
	nearby     = 1 // it has a line of its own, and a sentence next to it has the label
	introduced = 2 // "Enter this code within 10 minutes: 482913"
	adjacent   = 3 // "Your code is 482913"
)

const (
	contextBytes = 300 // how far from a candidate its evidence is looked for
	brackets     = " \"'“”‘«»()[]<>【】「」『』〔〕《》"
)

// surroundings are the text on either side of a candidate, in small letters.
type surroundings struct {
	before, after string
	offset        int  // of before, in the text
	alone         bool // nothing else is on its line
}

func (t text) around(c candidate) surroundings {
	s := surroundings{offset: max(0, c.from-contextBytes)}
	s.before, s.after = t.lower[s.offset:c.from], t.lower[c.to:min(len(t.lower), c.to+contextBytes)]
	s.alone = !strings.ContainsFunc(lastLine(s.before)+firstLine(s.after), isLetterOrDigit)
	return s
}

// pointsOf adds up the evidence for and against c, which comes after previous.
func (t text) pointsOf(c, previous candidate) int {
	s := t.around(c)
	if t.hasOtherMeaning(c, s) {
		return 0
	}
	best := 0
	for _, link := range []link{t.linkBack(s, previous), t.linkAhead(c, s), s.instruction()} {
		if link.tie != untied {
			best = max(best, link.label+link.tie+s.shapePoints(c.code, link)+s.topicPoints(link))
		}
	}
	return best
}

// link is the points of a label, and of a candidate's tie to it.
type link struct{ label, tie int }

// linkBack is to the last label before the candidate.
func (t text) linkBack(s surroundings, previous candidate) link {
	l, found := t.lastLabel(s)
	if !found || previous.points >= enoughPoints && previous.from > l.from { // that label has its code
		return link{tie: untied}
	}
	between := t.lower[l.to : s.offset+len(s.before)]
	words, connected := cutConnector(between)
	if polishAndFinnishNouns.in(t.lower[l.from:l.to]) && polishAndFinnishCopulas.ends(words) {
		words, connected = strings.TrimRight(polishAndFinnishCopulas.trimEnd(words), " "), true
	}
	opening := lastSentence(s.before[:l.from-s.offset])
	opening = strings.TrimLeft(opening[strings.LastIndexByte(opening, ',')+1:], " ")
	clause := opening + " " + firstSentence(words) // that has the label
	switch {
	case hasOtherSubject(opening) && copulas.in(between):
		return link{tie: untied}
	case isPartOfLabel(words) && (connected || s.alone):
		return link{l.points, adjacent}
	case isPartOfLabel(words) && !strings.Contains(between, "\n"): // as in "code 482913"
		if l.points == oneTimeLabel || instructions.in(clause) {
			return link{l.points, introduced}
		}
		return link{l.points, nearby}
	case firstSentence(words) == words:
		return link{l.points, s.tieWithinSentence(opening, clause, between)}
	}
	return link{l.points, s.tieAcrossSentences(clause, words, connected)}
}

// hasOtherSubject reports words before a label that make its sentence about something else, as in
// "The fee for a new code is".
func hasOtherSubject(opening string) bool {
	words := strings.Fields(opening)
	return len(words) > 2 && len(words) < 8 && words[0] == "the" && slices.Contains(attributeStarts, words[2])
}

// tieWithinSentence is for a candidate that ends the label's sentence, after some more words.
func (s surroundings) tieWithinSentence(opening, clause, between string) int {
	words, connected := cutConnector(between)
	// A colon alone could as well end the name of something else, as in "The code was asked for by user:".
	leadsToCode := copulas.in(between[len(words):]) || describers.starts(strings.TrimLeft(words, " ")) ||
		instructions.in(clause) || followingWords.ends(strings.TrimRight(oneTimeKinds.trimEnd(opening), " ")) ||
		expiry.in(lastWords(words, 2)) || secrecy.in(clause)
	switch {
	case !connected && !s.alone, contactWords.in(words), leadsElsewhere.ends(words), startsClause(words):
		return untied
	case leadsToCode && (!doubts.in(clause) || connected && secrecy.in(clause)):
		return introduced
	case s.alone:
		return doubtful
	}
	return untied
}

// tieAcrossSentences is for a candidate that comes some words after the end of the label's sentence.
func (s surroundings) tieAcrossSentences(clause, words string, connected bool) int {
	last := lastSentence(words)
	switch {
	case contactWords.in(last):
		return untied
	case instructions.ends(last), instructions.in(last) && connected:
		return nearby
	case !s.alone, isHeading(words, connected):
		return untied
	case doubts.in(clause):
		return doubtful
	case instructions.in(clause) && !strings.Contains(words, "\n"):
		return introduced
	}
	return nearby
}

// lastLabel passes over a noun that names no code by itself, as in "this code to reset your password".
func (t text) lastLabel(s surroundings) (l label, found bool) {
	for before := s.before; ; {
		from, to := codeNouns.last(before)
		if from < 0 {
			return l, false
		}
		l = t.labelAt(s.offset+from, s.offset+to)
		if l.points != otherLabel || !broadNouns.in(before[from:to]) {
			return l, true
		}
		before = before[:from]
	}
}

// linkAhead is to the first label after the candidate.
func (t text) linkAhead(c candidate, s surroundings) link {
	from, to := codeNouns.first(s.after)
	if from < 0 {
		return link{tie: untied}
	}
	l, between := t.labelAt(c.to+from, c.to+to), strings.TrimLeft(s.after[:from], brackets)
	heading, connected := cutConnector(s.before)
	rest, _ := cutConnector(firstLine(s.after[to:]))
	switch {
	case isYourWords.starts(between) && firstSentence(between) == between && len(strings.Fields(between)) <= 6 &&
		!connectors.starts(strings.TrimLeft(s.after[to:], " ")) && !strings.Contains(between, ","):
		return link{l.points, adjacent}
	case patterns().aside.MatchString(s.after[:from]) && strings.HasPrefix(s.after[to:], ")"): // "482913 (login code)"
		return link{l.points, nearby}
	case s.alone && strings.Count(between, "\n") == 1 && rest == firstLine(s.after[to:]) &&
		!isHeading(heading, connected) && !doubts.in(between):
		return link{l.points, nearby}
	}
	return link{tie: untied}
}

// instruction is the link of "Use 482913 to sign in", which needs no label.
func (s surroundings) instruction() link {
	words, _ := cutConnector(s.before)
	sentence := lastSentence(words) + " " + firstSentence(s.after)
	purposeAt, _ := purposes.first(firstSentence(s.after))
	// As in "Use 558120 as your customer number to sign in".
	isSomethingElse := strings.HasPrefix(s.after, " as ") && otherNumbers.in(s.after[:max(0, purposeAt)])
	if instructions.ends(words) && purposes.in(sentence) && !contactWords.in(sentence) && !isSomethingElse {
		return link{plainLabel, introduced}
	}
	return link{tie: untied}
}

// cutConnector takes from the end of s what leads up to a value, such as " is: ", and reports whether there was any.
func cutConnector(s string) (words string, connected bool) {
	for {
		s = strings.TrimRight(s, brackets+"\n")
		shorter := connectors.trimEnd(s)
		if shorter == s {
			return s, connected
		}
		s, connected = shorter, true
	}
}

// isPartOfLabel reports words after a noun that only say which code it is, as in "code de vérification".
func isPartOfLabel(words string) bool {
	for _, part := range []phrases{followingWords, oneTimeNouns, oneTimeKinds, sharedKinds, ofWords} {
		words = strings.TrimRight(part.trimEnd(words), brackets)
	}
	return words == ""
}

// startsClause reports words that turn to another subject, as in "The code was sent, and your balance is".
func startsClause(words string) bool {
	for _, to := range clauseStarts.find(words) {
		if determiners.starts(strings.TrimLeft(words[to:], " ")) {
			return true
		}
	}
	return false
}

// isHeading reports whether words end in a name for the value that follows, as a table's cell or "Total:" does.
func isHeading(words string, connected bool) bool {
	last := lastSentence(words)
	if last == "" || strings.HasSuffix(last, ",") || instructions.in(last) || purposes.in(last) || expiry.in(last) {
		return false
	}
	return connected || len(strings.Fields(last)) <= 3
}

// hasOtherMeaning reports a number that its neighbours make a price, an order number, a street number or the like.
func (t text) hasOtherMeaning(c candidate, s surroundings) bool {
	next := strings.TrimLeft(firstLine(s.after), " ")
	if signs.ends(strings.TrimRight(s.before, " ")) || units.starts(next) || hasExpired.starts(next) {
		return true
	}
	if startsUpper(strings.TrimLeft(t.written[c.to:], " ")) && isDigits(c.code) && len(c.code) < 6 {
		startsLine := lastLine(s.before) == "" // as in "10115 Berlin" and "2026 Shop"
		name := firstSentence(next[:min(len(next), qualifierBytes)])
		if startsLine || companies.in(name) || startsStreet(t.written[c.to:c.to+len(s.after)]) {
			return true
		}
	}
	words, connected := cutConnector(s.before)
	words = strings.TrimRight(words, ".")
	if !otherNumbers.ends(words) || !connected && !s.alone && strings.HasSuffix(s.before, "\n") {
		return false
	}
	if l, found := t.lastLabel(s); found && l.points > unknownLabel {
		// In "the code for your account is", the account is not what the number names.
		between := t.lower[l.to:max(l.to, s.offset+len(words))]
		return between != "" && (!connected && !s.alone || !determiners.in(lastWords(between, 4)))
	}
	return true
}

func (s surroundings) shapePoints(code string, l link) int {
	hasSmallLetter := strings.ContainsFunc(code, unicode.IsLower)
	switch {
	case isConsonants(code):
		return 2
	case len(code) == 6 && isDigits(code):
		return 1
	case isWordWithNumber(code) && l.label == oneTimeLabel && l.tie == adjacent:
		return -1
	case isWordWithNumber(code), hasSmallLetter && l.tie < adjacent && (l.tie < introduced || !s.alone):
		return -3
	case isYear(code) && l.tie < introduced:
		return -1
	case len(code) > 8 && isDigits(code), hasSmallLetter:
		return -1
	}
	return 0
}

// topicPoints are for what the text around a candidate is about.
func (s surroundings) topicPoints(l link) (points int) {
	context := s.before + s.after
	isGuarded := expiry.in(context) || secrecy.in(context)
	// Many mails ask their reader to log in, so that is no evidence for a "tariff code".
	if isGuarded || l.label != unknownLabel && (purposes.in(context) || oneTimeKinds.in(context)) {
		points++
	}
	if l.label < oneTimeLabel && otherTopics.in(context) && !isGuarded {
		points -= 3
	}
	return points
}
