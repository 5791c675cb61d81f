package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
)

func (c *Config) allows(r Rule) bool { return slices.Contains(c.Allow, string(r)) }

// checkAllowed refuses to run if none of the rules in question is left to judge by.
func (c *Config) checkAllowed(rules []Rule) error {
	if slices.ContainsFunc(rules, func(r Rule) bool { return !c.allows(r) }) {
		return nil
	}
	return errors.New("--allow leaves no rule to hold the app to")
}

// couldBreak reports that a run which has kept a rule had the occasion to break it.
func (b *baseline) couldBreak(r Rule, s script, o *outcome) bool {
	switch r {
	case retryAfterIgnored:
		return slices.ContainsFunc(s.Faults, func(f fault.Spec) bool { return f.Status != 0 && f.Headers != nil })
	case mailAfterBounce:
		return o.trace.sawFinal
	case duplicateMail:
		return b.mails.total > 0 && !b.excusesRepeat(s)
	case lostMail:
		return b.mails.total > 0 && !excusesLoss(s, o.trace)
	case forgeryAccepted:
		return s.has(fault.BadSignature)
	case fragile:
		return s.healthy() && o.failure() == "" // a failure that is not held against the app proves nothing for it
	}
	return true
}

// tests is couldBreak for a trial. Any failure can set off a storm or a hang, but only one that lasts shows
// that the app has neither.
func (b *baseline) tests(r Rule, t trial, o *outcome) bool {
	has := func(m manner) bool { return slices.ContainsFunc(t, func(s strike) bool { return s.failure.is(m) }) }
	switch r {
	case retryStorm:
		return has(lasting)
	case hang:
		return has(slow)
	}
	return b.couldBreak(r, t.script(), o)
}

// cutShort says why the run has not come to its own end, so that it cannot show that a rule holds. Or it is empty.
func (o *outcome) cutShort() string {
	switch {
	case o.stopped && o.trace.storms != nil && o.trace.storms.found != "":
		return "the command is stopped for a retry storm"
	case o.stopped, o.timedOut > 0, o.checkTimedOut:
		return o.failure()
	}
	return ""
}

// serverTrouble reports that mockmail itself has not done in a run what the vendors would have.
func (o *outcome) serverTrouble() error {
	switch t := o.trace; {
	case t.droppedMail:
		return errors.New("retention has dropped a mail during a run, and with it the mail's callbacks and status; " +
			"raise --max-messages, --max-message-bytes or --max-memory")
	case t.serverFault != "":
		return fmt.Errorf("mockmail has failed during a run: %s", t.serverFault)
	}
	return nil
}

// checkCalls refuses a clean run that gives the failures nothing to spoil.
func (o *outcome) checkCalls() error {
	switch t := o.trace; {
	case len(t.touches()) == 0:
		causes := strings.Join(append([]string{"the clean run calls no vendor"}, o.unsteered...), "; ")
		return withOutput(o, "%s; if its client goes past mockmail, try --isolate", causes)
	case !t.served && t.refusal != "":
		return withOutput(o, "every call of the clean run is refused: %s", t.refusal)
	}
	return nil
}

// checkGrounds says why a search that has found no violation is no pass.
func (s *search) checkGrounds(ctx context.Context) error {
	tested := slices.ContainsFunc(Rules(), func(r Rule) bool { return s.tested[r] && !s.allows(r) })
	switch {
	case s.outOfBudget && len(s.tried) == 0:
		return fmt.Errorf("no failure was tried within --budget %s; one run takes %.1f s, so raise --budget",
			clock.Duration(s.Budget), s.clean.first.took.Seconds())
	case len(s.tried) == 0:
		return errors.New("no failure was tried: none fits what both clean runs do")
	case !s.struckAny:
		return errors.New("no failure has struck: the command does not get as far as in the clean runs; " +
			"--before can reset the app")
	case !tested && s.outOfBudget:
		return errors.New("nothing that was tried could break a rule that the app is held to; raise --budget")
	case !tested:
		return errors.New("nothing that was tried could break a rule that the app is held to")
	case !s.lastWentWell: // a run may have left the app broken, and then every later failure has looked loud
		return s.checkRepeats(ctx)
	}
	return nil
}

// checkRepeats makes sure that a clean run still does what the first ones did. It gets a second try,
// since the first may only have taken away what earlier runs had left in the app.
func (e *explorer) checkRepeats(ctx context.Context) error {
	control, err := e.run(ctx, script{}, 1)
	if err == nil && e.clean.unlike(control) != "" {
		control, err = e.run(ctx, script{}, 1)
	}
	if err != nil || ctx.Err() != nil {
		return err
	} else if unlike := e.clean.unlike(control); unlike != "" {
		return withOutput(control, "the clean run no longer repeats: %s; --before can reset the app", unlike)
	}
	return nil
}

// checkReplayed says why a replay that has broken none of its rules is no pass.
func (b *baseline) checkReplayed(s script, o *outcome) error {
	const remedy = "explore again, and replace the file"
	switch struck := len(o.trace.struck); {
	case o.cutShort() != "":
		return withOutput(o, "the replay cannot be judged: %s", o.cutShort())
	case struck == 0 && s.size() > 0:
		return withOutput(o, "none of its faults has struck: %s; %s",
			cmp.Or(o.failure(), "the command no longer gets there"), remedy)
	case struck < s.size():
		return fmt.Errorf("only %d of its %d faults have struck: the command no longer gets to the rest; %s",
			struck, s.size(), remedy)
	case s.size() == 0 && b.unlike(o) != "":
		return withOutput(o, "the clean run no longer repeats: %s", b.unlike(o))
	case s.size() > 0 && s.rule() != "" && !b.couldBreak(s.rule(), s, o):
		return withOutput(o, "the replay could not have broken %s: %s; %s",
			s.rule(), cmp.Or(o.failure(), "the command no longer does what that rule is about"), remedy)
	}
	return o.serverTrouble()
}
