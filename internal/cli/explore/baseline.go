package explore

import (
	"cmp"
	"slices"
)

// baseline is what the command does when nothing goes wrong.
type baseline struct {
	matcher
	mails   census
	touches []touch           // those of both clean runs
	counts  map[site]int      // the most that either had
	calls   map[operation]int // in all sandboxes
	repeats map[operation]int // the most that one request is made
	first   *outcome
}

// newBaseline also says how the two runs differ, if they do.
func newBaseline(first, second *outcome) (b *baseline, differs string) {
	b = &baseline{
		matcher: newMatcher(first.trace.mails(), second.trace.mails()), first: first,
		counts: map[site]int{}, calls: map[operation]int{}, repeats: map[operation]int{},
	}
	b.mails = b.census(first.trace)
	for c, n := range first.trace.repeats {
		b.calls[c.operation] += n
		b.repeats[c.operation] = max(b.repeats[c.operation], n)
	}
	runs, both := map[point]int{}, slices.Concat(first.trace.touches(), second.trace.touches())
	for _, each := range both {
		runs[each.point]++
		b.counts[each.site] = max(b.counts[each.site], each.nth)
		if runs[each.point] == 2 {
			b.touches = append(b.touches, each)
		}
	}
	// How often an app polls, and which callbacks come before it ends, may depend on its pace.
	for _, each := range both {
		if each.nth == 1 && each.channel != overCallback && runs[each.point] == 1 {
			differs = "only one has " + each.site.String()
		}
	}
	if mails := b.mails.differs(b.census(second.trace)); mails != "" {
		differs = "in one of them, " + mails
	}
	return b, differs
}

// unlike says how a run without faults differs from the clean ones, or is empty.
func (b *baseline) unlike(o *outcome) string {
	return cmp.Or(o.failure(), b.mails.differs(b.census(o.trace)))
}
