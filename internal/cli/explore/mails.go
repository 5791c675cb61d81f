package explore

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// mail is one that a vendor has accepted for one recipient.
type mail struct {
	id          string
	point       point
	to, subject string
}

// kind is what a mail has in common with its counterparts in other runs. It leaves out the
// vendor and the sender, since an app may rightly turn to another vendor.
type kind struct{ to, subject string }

// matcher knows the words that both clean runs have. Any other word, and any with a digit, may be random.
type matcher struct{ to, subject map[string]bool }

var (
	word       = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[\pL\pN]+`) })
	randomRuns = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("\x00(?:[^\\pL@]*\x00)*") })
)

func newMatcher(first, second []mail) matcher {
	shared := func(field func(mail) string) map[string]bool {
		runs := map[string]int{}
		for i, mails := range [][]mail{first, second} {
			for _, m := range mails {
				for _, w := range word().FindAllString(strings.ToLower(field(m)), -1) {
					runs[w] |= 1 << i
				}
			}
		}
		stable := map[string]bool{}
		for w, in := range runs {
			stable[w] = in == 0b11 && !strings.ContainsFunc(w, unicode.IsDigit)
		}
		return stable
	}
	return matcher{shared(func(m mail) string { return m.to }), shared(func(m mail) string { return m.subject })}
}

func (x matcher) kindOf(m mail) kind { return kind{blur(m.to, x.to), blur(m.subject, x.subject)} }

// blur has a star for each run of words that are not stable, such as a UUID.
func blur(text string, stable map[string]bool) string {
	marked := word().ReplaceAllStringFunc(strings.ToLower(text), func(w string) string {
		if stable[w] {
			return w
		}
		return "\x00"
	})
	return randomRuns().ReplaceAllString(marked, "*")
}

// census counts the mails of a run by their kind.
type census struct {
	total  int
	kinds  []kind // in the order in which they came
	counts map[kind]count
}

// count is how many mails of a kind there are, and the most that one sandbox has for one recipient.
type count struct {
	all, toOne, identical int
	example               mail // one that has the most
}

func (x matcher) census(t *trace) census {
	c := census{counts: map[kind]count{}}
	for _, w := range t.worlds {
		toOne, identical := map[kind]int{}, map[kind]int{}
		for _, m := range w.mails {
			k, to := x.kindOf(m), strings.ToLower(m.to)
			n, known := c.counts[k]
			if !known {
				c.kinds = append(c.kinds, k)
			}
			// A fresh id keeps the number of words, and "Order 7 is late" is not "Order 7" again.
			alike := kind{to, fmt.Sprint(k.subject, len(word().FindAllString(m.subject, -1)))}
			toOne[alike]++
			identical[kind{to, m.subject}]++
			if toOne[alike] > n.toOne {
				n.toOne, n.example = toOne[alike], m
			}
			n.all, n.identical = n.all+1, max(n.identical, identical[kind{to, m.subject}])
			c.counts[k], c.total = n, c.total+1
		}
	}
	return c
}

func (t *trace) mails() (all []mail) {
	for _, w := range t.worlds {
		all = append(all, w.mails...)
	}
	return all
}

// doubled describes a mail of the clean run that its recipient has more often now, or is empty.
func (clean census) doubled(now census) string {
	for _, k := range clean.kinds {
		was, is := clean.counts[k], now.counts[k]
		if is.toOne > was.toOne || is.identical > was.identical {
			times, usual := is.toOne, was.toOne
			if times <= usual {
				times, usual = is.identical, was.identical
			}
			return fmt.Sprintf("%s gets %.80q %d times, and %d in the clean run",
				is.example.to, is.example.subject, times, usual)
		}
	}
	return ""
}

// missing describes a mail of the clean run that is not there now, or is empty. A mail of a new kind
// stands in for it if it has the same address or subject, since a word may be random after all.
func (clean census) missing(now census) string {
	spare := map[kind]int{}
	for k, n := range now.counts {
		spare[k] = max(0, n.all-clean.counts[k].all)
	}
	for _, k := range clean.kinds {
		lacking := clean.counts[k].all - now.counts[k].all
		for _, other := range now.kinds {
			if lacking > 0 && (other.to == k.to || other.subject == k.subject) {
				taken := min(lacking, spare[other])
				lacking, spare[other] = lacking-taken, spare[other]-taken
			}
		}
		if m := clean.counts[k].example; lacking > 0 {
			return fmt.Sprintf("a mail like %.80q to %s is never accepted", m.subject, m.to)
		}
	}
	return ""
}

// differs describes how two runs' mails differ, or is empty.
func (clean census) differs(now census) string {
	return cmp.Or(clean.missing(now), now.missing(clean), clean.doubled(now))
}
