package explore

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

// violation is one cause for which a rule is broken.
type violation struct {
	cause
	proof          // of the first trial
	trials []trial // the one that is reported, and then the others that show it
}

// proof is the rerun that has confirmed a violation. Only such runs keep their sandboxes, so the others cost no more.
type proof struct {
	what    string // that the app does
	outcome *outcome
}

// cause is what failures have in common that one fix is likely to mend.
type cause struct {
	rule   Rule
	vendor string
	where  string // an operation, a protocol, or what happens to callbacks
}

func causeOf(rule Rule, t trial) cause {
	if len(t) == 0 {
		return cause{rule: rule}
	}
	// What happens to a callback is the cause even if a bounce came first. Otherwise the first failure is.
	s := t[0]
	if last := t[len(t)-1]; last.failure.spec.Callback != "" {
		s = last
	}
	c := cause{rule, s.point.vendor, string(s.point.channel)}
	switch {
	case rule == mailAfterBounce, rule == forgeryAccepted, rule == lostMail && s.failure.spec.RejectRecipient:
		c.where = ""
	case s.failure.spec.Callback != "" && rule != hang:
		c.where = s.failure.name
	case s.point.channel == overHTTP && (rule == duplicateMail || rule == lostMail):
		c.where = s.point.name
	}
	return c
}

// includes reports that other is c, or a case of it.
// An app that overlooks a send's failure overlooks a recipient's too.
// And how an app waits and retries is most often written once, for all vendors.
func (c cause) includes(other cause) bool {
	shared := c.rule == retryStorm || c.rule == retryAfterIgnored || c.rule == hang
	return c.rule == other.rule &&
		(c.vendor == "" || (shared || c.vendor == other.vendor) && (c.where == other.where || other.where == ""))
}

// first is the rule that is nearest to the cause.
func first(broken map[Rule]string) Rule {
	return Rules()[slices.IndexFunc(Rules(), func(r Rule) bool { return broken[r] != "" })]
}

// joinKnown adds a result to the violation that has its cause, if there is one.
func (s *search) joinKnown(r *result) bool {
	c := causeOf(first(r.broken), r.trial)
	for _, v := range s.violations {
		if v.includes(c) {
			r.violation, v.trials = v, append(v.trials, r.trial)
			return true
		}
	}
	return false
}

// examineClean reports what the app does wrong with no fault of ours, as under the user's own scenario.
func (s *search) examineClean(ctx context.Context) error {
	r := &result{outcome: s.clean.first, broken: s.clean.judge(script{}, s.clean.first, nil)}
	for _, rule := range Rules() {
		if r.broken[rule] == "" || s.allows(rule) {
			continue
		}
		s.broken[rule] = true
		if err := s.examine(ctx,
			&result{outcome: r.outcome, broken: map[Rule]string{rule: r.broken[rule]}}); err != nil {
			return err
		}
		s.Allow = append(s.Allow, string(rule)) // every run would break it, and hide the others
	}
	return nil
}

// examine makes a violation of a result, unless it has a known cause or does not repeat.
func (s *search) examine(ctx context.Context, r *result) error {
	if s.joinKnown(r) {
		return nil
	}
	rule := first(r.broken)
	least, err := s.shrink(ctx, r, rule)
	if err != nil || least != r && s.joinKnown(least) {
		r.violation = least.violation
		return err
	}
	shown, doubt, err := s.confirm(ctx, least.script(), rule)
	if err != nil {
		return err
	} else if doubt != "" {
		s.doubts = append(s.doubts, fmt.Sprintf("%s under %s: %s", rule, cmp.Or(least.String(), "no fault"), doubt))
		r.doubted = true
		delete(r.broken, rule)
		if len(r.broken) == 0 {
			return nil
		}
		return s.examine(ctx, r) // a rule in doubt must not hide another that the run has broken
	}
	r.violation = &violation{causeOf(rule, least.trial), shown, []trial{least.trial}}
	s.violations = append(s.violations, r.violation)
	s.progress.say("found %s: %s", rule, least.story())
	return nil
}

// shrink leaves out strikes for as long as the rule stays broken.
func (s *search) shrink(ctx context.Context, r *result, rule Rule) (*result, error) {
	for i := 0; i < len(r.trial) && len(r.trial) > 1; i++ {
		for _, closeUp := range []bool{false, true} {
			shorter := r.without(i, closeUp)
			known := s.tried[shorter.String()]
			if known == nil {
				s.showProgress("shrinking to " + shorter.String())
				known = s.attempt(ctx, planned{trial: shorter}, 1)
				s.tried[shorter.String()] = known
			}
			if known.err != nil {
				return r, known.err
			} else if known.struck && known.broken[rule] != "" && (known.outcome != nil || known.violation != nil) {
				return s.shrink(ctx, known, rule)
			}
		}
	}
	return r, nil
}

// confirm says why a broken rule is in doubt, or nothing. It first has a clean run take away what earlier runs
// may have left in the app. A flaky test can fail twice, so those rules that it could break need two reruns.
func (e *explorer) confirm(ctx context.Context, s script, rule Rule) (shown proof, doubt string, err error) {
	e.progress.show("confirming %s", rule)
	if err := e.checkRepeats(ctx); err != nil {
		return shown, "", err
	}
	reruns := 1
	if rule == fragile || rule == lostMail {
		reruns = 2
	}
	for i := range reruns {
		var keep *archive.Archive
		if i == reruns-1 {
			keep = archive.New(vendors.Judge(), e.Host.Server.StateDir)
			e.archives = append(e.archives, keep)
		}
		o, broken, err := e.try(ctx, s, 1, keep)
		switch {
		case err != nil:
			return shown, "", err
		case broken[rule] == "" && o.stopped:
			return shown, "the rerun was stopped", nil
		case broken[rule] == "":
			return shown, "it did not happen again", nil
		}
		shown = proof{broken[rule], o}
	}
	return shown, "", nil
}
