package explore

import (
	"cmp"
	"context"
	"maps"
	"slices"
)

// search runs the trials. Only the runs themselves happen on other goroutines.
type search struct {
	*explorer
	queue      *queue
	tried      map[string]*result // by the trial's name
	order      []*result
	violations []*violation
	untried    []trial
	doubts     []string // rules that were broken, and not again
}

// result is a trial that has been run.
type result struct {
	planned
	outcome   *outcome // kept only where a rule is broken
	err       error
	broken    map[Rule]string
	struck    bool // each of its faults did
	loud      bool // the command failed
	violation *violation
	job       int
}

func newSearch(e *explorer) *search {
	return &search{explorer: e, queue: newQueue(e.clean), tried: map[string]*result{}}
}

func (s *search) run(ctx context.Context) error {
	if err := s.examineClean(ctx); err != nil {
		return err
	}
	budget, cancel := context.WithDeadline(ctx, s.began.Add(s.Budget))
	defer cancel()
	for s.queue.len() > 0 && budget.Err() == nil {
		suspects, err := s.untilSuspicion(budget)
		// Nothing else runs meanwhile, so no other job can be to blame.
		for _, r := range suspects {
			if err == nil {
				err = s.examine(ctx, r)
			}
		}
		if err != nil {
			return err
		}
	}
	for s.queue.len() > 0 {
		s.untried = append(s.untried, s.queue.next().trial)
	}
	return nil
}

// untilSuspicion runs trials side by side until one breaks a rule for a new cause, and waits for those under way.
func (s *search) untilSuspicion(budget context.Context) (suspects []*result, err error) {
	results := make(chan *result)
	var idle []int
	for job := s.Jobs; job > 0; job-- {
		idle = append(idle, job)
	}
	for {
		for len(idle) > 0 && s.queue.len() > 0 && suspects == nil && err == nil && budget.Err() == nil {
			p, job := s.queue.next(), idle[len(idle)-1]
			if s.skips(p.trial) {
				continue
			}
			idle = idle[:len(idle)-1]
			s.showProgress(p.String())
			go func() { results <- s.attempt(budget, p, job) }()
		}
		if len(idle) == s.Jobs {
			return suspects, err
		}
		r := <-results
		idle, err = append(idle, r.job), cmp.Or(err, r.err)
		if r.err == nil && s.take(budget, r) {
			suspects = append(suspects, r)
		}
	}
}

func (s *search) attempt(ctx context.Context, p planned, job int) *result {
	r := &result{planned: p, job: job}
	r.outcome, r.broken, r.err = s.try(ctx, p.script(), job, nil)
	if r.err == nil {
		r.struck, r.loud = r.outcome.trace.struckAll(p.trial), r.outcome.failure() != ""
		maps.DeleteFunc(r.broken, func(rule Rule, _ string) bool { return slices.Contains(s.Allow, string(rule)) })
	}
	return r
}

// take files a result, and reports whether it needs to be examined.
func (s *search) take(budget context.Context, r *result) (suspect bool) {
	if r.outcome.stopped && budget.Err() != nil {
		s.untried = append(s.untried, r.trial)
		return false
	}
	s.tried[r.String()], s.order = r, append(s.order, r)
	if !r.struck { // then a shorter trial has shown whatever it does
		clear(r.broken)
	}
	if len(r.broken) > 0 && !s.joinKnown(r) {
		return true
	}
	if r.struck && len(r.broken) == 0 && r.outcome.timedOut == 0 && !r.outcome.stopped {
		s.queue.follow(r.planned, r.outcome, s.clean)
	}
	r.outcome = nil
	return false
}

// skips reports a trial that could only show a violation again. One that would take the whole timeout is left untried.
func (s *search) skips(t trial) bool {
	last := t[len(t)-1]
	for _, v := range s.violations {
		for _, known := range v.trials {
			if len(known) != 1 || known[0].failure != last.failure || known[0].point.vendor != last.point.vendor {
				continue
			}
			if len(t) > 1 && known[0].point.site == last.point.site {
				return true
			} else if v.rule == hang {
				s.untried = append(s.untried, t)
				return true
			}
		}
	}
	return false
}

func (s *search) showProgress(doing string) {
	s.progress.show("%d runs, %d to go, %d found: %s", s.runs.Load(), s.queue.len(), len(s.violations), doing)
}
