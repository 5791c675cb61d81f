package explore

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"
)

// How many lines a timeline has in front of the first fault, and from there on.
const (
	linesBefore = 3
	linesAfter  = 12
)

// timeline tells what has happened in the sandbox of the first fault, and how the run has ended.
func (o *outcome) timeline() (lines []string) {
	events := o.trace.events
	if i := slices.IndexFunc(events, func(e event) bool { return e.struck }); i >= 0 {
		struck := events[i].world
		events = slices.DeleteFunc(slices.Clone(events), func(e event) bool { return e.world != struck })
	}
	start := max(0, slices.IndexFunc(events, func(e event) bool { return e.struck })-linesBefore)
	line := func(after time.Duration, text string) {
		lines = append(lines, fmt.Sprintf("%6.2f s  %s", after.Seconds(), text))
	}
	for i := start; i < len(events); {
		if len(lines) >= linesBefore+linesAfter {
			line(events[i].at.Sub(o.began), fmt.Sprintf("… and %d more", len(events)-i))
			break
		}
		e, n := events[i], 1
		for i+n < len(events) && events[i+n].text == e.text {
			n++
		}
		if e.struck {
			e.text = "FAULT " + nameIn(e.text)
		} else if n > 1 {
			e.text += fmt.Sprintf(" (%d times)", n)
		}
		line(e.at.Sub(o.began), e.text)
		i += n
	}
	line(o.took, cmp.Or(o.failure(), "the command succeeds"))
	return lines
}

// nameIn is the name in a rule's title, or without one, all of that.
func nameIn(title string) string {
	var rule struct {
		Name string `json:"name"`
	}
	_ = json.Unmarshal([]byte(title), &rule) // it is our own JSON
	return cmp.Or(rule.Name, title)
}
