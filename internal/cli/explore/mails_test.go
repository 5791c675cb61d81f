package explore

import (
	"strings"
	"testing"
)

// runOf takes mails as "to subject", with a | between two and an empty one between sandboxes.
func runOf(mails string) *trace {
	t := &trace{worlds: []*world{{}}}
	for text := range strings.SplitSeq(mails, "|") {
		if to, subject, is := strings.Cut(text, " "); is {
			w := t.worlds[len(t.worlds)-1]
			w.mails = append(w.mails, mail{to: to, subject: subject})
		} else {
			t.worlds = append(t.worlds, new(world))
		}
	}
	return t
}

func TestMailsAreMatchedPastTheirRandomParts(t *testing.T) {
	const uuids, users = "a@x Order 3f2b-aaaa-77|a@x Welcome", "u1@x Hi|u2@x Hi"
	for name, c := range map[string]struct{ first, second, now, want string }{
		"an id": {uuids, "a@x Order beef-0c1d-ab|a@x Welcome", "a@x Welcome|a@x Order cafe-face-1", ""},
		"an id, twice": {
			uuids, "a@x Order beef-0c1d-ab|a@x Welcome", "a@x Welcome|a@x Order 1|a@x Order 1", "doubled",
		},
		"a new id in the retry": {"a@x Code 1", "a@x Code 2", "a@x Code 3|a@x Code 4", "doubled"},
		"a longer subject":      {"a@x Order 1", "a@x Order 2", "a@x Order 3|a@x Order 3 is late", ""},
		"an id, lost":           {uuids, "a@x Order beef-0c1d-ab|a@x Welcome", "a@x Welcome", "missing"},
		"names":                 {"ann.lee@x Hi Ann", "bo@x Hi Bo", "Cy.de.Vos@x Hi Cy de Vos", ""},
		"a time that ticks":     {"a@x Report 09:59", "a@x Report 09:59", "a@x Report 10:00", ""},
		"a word alike by luck":  {"a@x Your hat", "a@x Your hat", "a@x Your cap", ""},
		"one of two, twice":     {users, users, "u1@x Hi|u1@x Hi", "doubled"},
		"one of two, lost":      {users, users, "u2@x Hi", "missing"},
		"twice in the clean":    {"a@x Hi|a@x Hi", "a@x Hi|a@x Hi", "a@x Hi|a@x Hi", ""},
		"an alert to staff":     {"a@x Hi", "a@x Hi", "a@x Hi|ops@y Failed|ops@y Failed", ""},
		"only the alert":        {"a@x Hi", "a@x Hi", "ops@y Failed", "missing"},
		"a test run again":      {"a@x Hi", "a@x Hi", "a@x Hi||a@x Hi", ""},
		"in one sandbox of two": {"a@x Hi||a@x Hi", "a@x Hi||a@x Hi", "a@x Hi|a@x Hi", "doubled"},
	} {
		x := newMatcher(runOf(c.first).mails(), runOf(c.second).mails())
		clean, now := x.census(runOf(c.first)), x.census(runOf(c.now))
		got := ""
		if clean.doubled(now) != "" {
			got = "doubled"
		} else if clean.missing(now) != "" {
			got = "missing"
		}
		if differs := clean.differs(x.census(runOf(c.second))); got != c.want || differs != "" {
			t.Errorf("%s: got %q, want %q; the clean runs differ by %q", name, got, c.want, differs)
		}
	}
}
