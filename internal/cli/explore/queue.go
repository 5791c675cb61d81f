package explore

import "slices"

// longestTrial is the most strikes in one run.
const longestTrial = 3

// stage is a part of the search. Each is done before the next begins.
type stage int

const (
	singles      stage = iota
	slowSingles        // those that may take the whole timeout
	consequences       // a second failure, at a point that the first has brought out
	chains             // a third one
	coincidences       // a second failure, at a point that the clean run has too
	numberOfStages
)

// planned is a trial and its place in the search.
type planned struct {
	trial
	stage stage
}

// queue has the trials that are still to be run, the most telling first.
type queue struct {
	failures []*failure
	stages   [numberOfStages][]trial
}

// newQueue has each failure at each point of the clean run. An operation's first calls go before its later ones.
func newQueue(clean *baseline) *queue {
	q := &queue{failures: failures()}
	for _, f := range q.failures {
		at := singles
		if f.is(slow) {
			at = slowSingles
		}
		for _, t := range clean.touches {
			if f.fits(t) {
				q.stages[at] = append(q.stages[at], trial{{t.point, f}})
			}
		}
	}
	for _, trials := range q.stages {
		slices.SortStableFunc(trials, func(a, b trial) int { return a[0].point.nth - b[0].point.nth })
	}
	return q
}

func (q *queue) len() (n int) {
	for _, trials := range q.stages {
		n += len(trials)
	}
	return n
}

// next needs a queue that is not empty.
func (q *queue) next() planned {
	at := stage(slices.IndexFunc(q.stages[:], func(trials []trial) bool { return len(trials) > 0 }))
	p := planned{q.stages[at][0], at}
	q.stages[at] = q.stages[at][1:]
	return p
}

// follow adds a further failure at the next point of each site after a trial that the app has survived.
func (q *queue) follow(p planned, o *outcome, clean *baseline) {
	last := p.trial[len(p.trial)-1]
	if !last.failure.is(leads) || p.stage == coincidences || len(p.trial) == longestTrial ||
		len(p.trial) > 1 && slices.ContainsFunc(p.trial, func(s strike) bool { return s.failure.is(costly) }) {
		return
	}
	touches := o.trace.touches()
	counts, taken := map[site]int{}, map[site]bool{}
	for _, t := range touches {
		counts[t.site] = max(counts[t.site], t.nth)
	}
	for _, t := range touches {
		if !t.late || taken[t.site] || slices.ContainsFunc(p.trial, func(s strike) bool { return s.covers(t.point) }) {
			continue
		}
		taken[t.site] = true
		// A bounce gives each callback of its mail another meaning.
		brought := counts[t.site] > clean.counts[t.site] || t.channel == overCallback && last.point.channel == asMail
		q.addAt(t, p.trial, brought)
	}
}

// covers reports a point at the strike's site that is not after it.
func (s strike) covers(p point) bool { return s.point.site == p.site && p.nth <= s.point.nth }

func (q *queue) addAt(t touch, first trial, brought bool) {
	at := chains
	switch {
	case len(first) == 1 && brought:
		at = consequences
	case len(first) == 1:
		at = coincidences
	case !brought:
		return
	}
	for _, f := range q.failures {
		// Where it is no consequence, only the failures that an app recovers from add anything.
		if f.is(follows) && f.fits(t) && (at == consequences || !f.is(costly)) && (at != coincidences || f.is(leads)) {
			q.stages[at] = append(q.stages[at], append(slices.Clone(first), strike{t.point, f}))
		}
	}
}
