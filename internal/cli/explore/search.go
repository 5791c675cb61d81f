package explore

import (
	"cmp"
	"context"
	"fmt"
)

// search runs the trials. Only the runs themselves happen on other goroutines.
type search struct {
	*explorer
	queue      *queue
	tried      map[string]*result // by the trial's name
	order      []*result
	violations []*violation
	untried    []trial
	doubts     []string // rules that were broken and not again, and runs that could not be judged

	tested, broken map[Rule]bool // some run could have broken the rule; some run has
	struckAny      bool
	lastWentWell   bool // in the latest run, the faults struck and the command succeeded
	outOfBudget    bool
}

// result is a trial that has been run.
type result struct {
	planned
	outcome   *outcome // kept only where a rule is broken
	err       error
	broken    map[Rule]string
	struck    bool // each of its faults did
	loud      bool // the command failed
	doubted   bool // it has broken a rule, and not again
	violation *violation
	job       int
}

func newSearch(e *explorer) *search {
	return &search{
		explorer: e, queue: newQueue(e.clean), tried: map[string]*result{},
		tested: map[Rule]bool{}, broken: map[Rule]bool{},
	}
}

func (s *search) run(ctx context.Context) error {
	defer func() {
		for s.queue.len() > 0 {
			s.untried = append(s.untried, s.queue.next().trial)
		}
	}()
	if err := s.examineClean(ctx); err != nil {
		return err
	}
	budget, cancel := context.WithTimeout(ctx, s.Budget)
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
	s.outOfBudget = budget.Err() != nil && s.queue.len()+len(s.untried) > 0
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
		if r.err != nil {
			s.untried = append(s.untried, r.trial)
		} else if s.take(budget, r) {
			suspects = append(suspects, r)
		}
	}
}

func (s *search) attempt(ctx context.Context, p planned, job int) *result {
	r := &result{planned: p, job: job}
	r.outcome, r.broken, r.err = s.try(ctx, p.script(), job, nil)
	if r.err == nil {
		r.struck, r.loud = len(r.outcome.trace.struck) == len(p.trial), r.outcome.failure() != ""
		if len(r.broken) == 0 {
			r.err = r.outcome.serverTrouble()
		}
	}
	return r
}

// unjudged says why a run that has broken no rule does not show that the rules hold, or is empty.
func (r *result) unjudged() string {
	switch {
	case len(r.broken) > 0:
		return ""
	case len(r.outcome.trace.struck) == 0 && r.loud:
		return r.outcome.failure() + " before any fault strikes"
	}
	return r.outcome.cutShort()
}

// take files a result, and reports whether it needs to be examined.
func (s *search) take(budget context.Context, r *result) (suspect bool) {
	if r.outcome.stopped && budget.Err() != nil {
		s.runs.Add(-1) // what was ended for the budget does not count as a run
		s.untried = append(s.untried, r.trial)
		return false
	}
	s.tried[r.String()], s.struckAny, s.lastWentWell = r, s.struckAny || r.struck, r.struck && !r.loud
	if !r.struck { // then a shorter trial has shown whatever it does
		clear(r.broken)
	}
	if why := r.unjudged(); why != "" {
		s.untried, s.doubts = append(s.untried, r.trial), append(s.doubts, fmt.Sprintf("%s: %s", r.trial, why))
		r.outcome = nil
		return false
	}
	s.order = append(s.order, r)
	for _, rule := range Rules() {
		if r.broken[rule] != "" {
			s.broken[rule] = true
		} else if r.struck && len(r.broken) == 0 && s.clean.tests(rule, r.trial, r.outcome) {
			s.tested[rule] = true
		}
	}
	if len(r.broken) > 0 && !s.joinKnown(r) {
		return true
	}
	if r.struck && len(r.broken) == 0 {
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
