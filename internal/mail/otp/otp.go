// Package otp finds the one-time code of a mail.
//
// Whatever has the shape of a code is a candidate, and gets points for and against from the words around it.
// A wrong code is worse than none, so the best candidate needs enough points, and a clear lead over any other.
package otp

import (
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/mail/visible"
)

const (
	enoughPoints = 5
	clearLead    = 2

	sourceRead     = limits.MiB      // of the bodies, with their markup
	textRead       = 32 * limits.KiB // of what is visible in them
	mostCandidates = 500
)

// Find returns the code that a mail clearly has, or "". A code that is written in groups comes back joined.
func Find(mail *mimemsg.Parsed) string {
	points := map[string]int{}
	subject := start(mail.Subject, limits.KiB)
	weigh(newText(subject, visible.TextByCell(firstOf(mail.Shown))), points)
	if mail.Alternative != nil {
		weigh(newText(subject, visible.TextByCell(firstOf(mail.Alternative))), points)
	}
	best := ""
	for code, n := range points {
		if n > points[best] {
			best = code
		}
	}
	for code, n := range points {
		if code != best && points[best]-n < clearLead {
			return ""
		}
	}
	return best
}

// weigh notes the most points that each code has anywhere, if they are enough.
func weigh(t text, points map[string]int) {
	var previous candidate
	for _, c := range t.candidates() {
		if t.isListed(previous, c) {
			c.points = previous.points
		} else {
			c.points = t.pointsOf(c, previous)
		}
		if c.points >= enoughPoints {
			points[c.code] = max(points[c.code], c.points)
		}
		previous = c
	}
}

// firstOf cuts bodies down to sourceRead bytes in all.
func firstOf(bodies []mimemsg.Body) []mimemsg.Body {
	bodies, room := slices.Clone(bodies), sourceRead
	for i := range bodies {
		bodies[i].Text = start(bodies[i].Text, room)
		room -= len(bodies[i].Text)
	}
	return bodies
}

// start is at most so many bytes of a text. It ends between words, since half a number could pass for a code.
func start(text string, bytes int) string {
	if len(text) <= bytes {
		return text
	}
	return strings.TrimRight(text[:max(0, strings.LastIndexAny(text[:bytes], " \n<"))], "0123456789 -")
}
