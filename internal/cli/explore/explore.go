// Package explore looks for the failures that nobody has scripted. It runs a command cleanly, sees where that
// touches the vendors, and runs it again under each failure that could strike there.
//
// A trace follows one run, and a baseline judges it against the clean ones. The search picks the trials,
// shrinks and confirms those that break a rule, and reports each cause once. A false alarm costs more
// than a miss, so whatever is in doubt counts for the app.
package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/cli/host"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/front/vendors"
	"github.com/mockmail/mockmail/internal/simkit"
)

// Config is what to explore, and how.
type Config struct {
	Host          host.Config
	Command       []string
	Before, Check string        // for the shell
	Timeout       time.Duration // of one run; zero derives it from the clean ones
	Budget        time.Duration
	Jobs          int
	Allow         []string
	Out           string                   // the folder for the files of violations
	ReplayLine    func(file string) string // the command that replays one
	Progress      io.Writer
}

const (
	// cleanTimeout applies to the clean runs if no timeout is given.
	cleanTimeout = 10 * time.Minute
	// usualPatience leaves an app the 30 s that many clients wait for a reply.
	usualPatience = 40 * time.Second
)

type explorer struct {
	Config
	simulators []*simkit.Simulator
	refusers   []string
	timeout    time.Duration
	clean      *baseline
	runs       atomic.Int64
	began      time.Time
	progress   *progress
	archives   []*archive.Archive
}

func newExplorer(config Config) *explorer {
	e := &explorer{
		Config: config, simulators: vendors.All(new(simkit.Env)), began: time.Now(),
		timeout: cmp.Or(config.Timeout, cleanTimeout), progress: newProgress(config.Progress),
	}
	for _, s := range e.simulators {
		if s.Rejects {
			e.refusers = append(e.refusers, s.Name)
		}
	}
	return e
}

func (e *explorer) close() {
	e.progress.end()
	for _, a := range e.archives {
		a.Close()
	}
}

// Explore reports what it has found when the budget is spent, or ctx ends.
// An error means that it could not judge the app, and the report then has that too.
func Explore(ctx context.Context, config Config) (*Report, error) {
	e := newExplorer(config)
	defer e.close()
	report := e.newReport()
	return report, e.conclude(ctx, report, e.explore(ctx, report))
}

func (e *explorer) explore(ctx context.Context, report *Report) error {
	report.rules = Rules()
	if err := e.checkAllowed(report.rules); err != nil {
		return err
	} else if err := e.learn(ctx); err != nil {
		return err
	}
	if e.Jobs > 1 {
		if err := e.checkSideBySide(ctx); err != nil {
			return err
		}
	}
	s := newSearch(e)
	err := s.run(ctx)
	if err == nil && len(s.violations) == 0 && ctx.Err() == nil {
		err = s.checkGrounds(ctx)
	}
	return errors.Join(err, s.fill(report)) // what was found before an error still counts
}

// learn runs the command cleanly, twice.
func (e *explorer) learn(ctx context.Context) error {
	var runs [2]*outcome
	for i := range runs {
		e.progress.show("clean run %d of 2", i+1)
		o, err := e.run(ctx, script{}, 1)
		switch {
		case err != nil:
			return err
		case o.serverTrouble() != nil:
			return o.serverTrouble()
		case o.failure() != "" && i == 0:
			return withOutput(o, "the clean run fails: %s", o.failure())
		case o.failure() != "":
			return withOutput(o, "the clean run does not repeat: the second time, %s; --before can reset the app",
				o.failure())
		case i == 0:
			if err := o.checkCalls(); err != nil {
				return err
			}
		}
		runs[i], e.Host.Server.Seed = o, &o.seed
	}
	clean, differs := newBaseline(runs[0], runs[1])
	if differs != "" {
		return fmt.Errorf("the two clean runs differ, so the command does not repeat: %s; --before can reset the app",
			differs)
	}
	e.clean = clean
	e.timeout = cmp.Or(e.Timeout, (usualPatience + 5*max(runs[0].took, runs[1].took)).Round(time.Second))
	return nil
}

// checkSideBySide makes sure that runs do not get in each other's way, or every failure would look like a loud one.
func (e *explorer) checkSideBySide(ctx context.Context) error {
	e.progress.show("%d clean runs side by side", e.Jobs)
	var runs errgroup.Group
	for job := range e.Jobs {
		runs.Go(func() error {
			o, err := e.run(ctx, script{}, job+1)
			if err != nil {
				return err
			}
			if how := e.clean.unlike(o); how != "" {
				return withOutput(o, "the clean run does not repeat beside another: %s; "+
					"give each MOCKMAIL_JOB its own ports and data, or leave out --jobs", how)
			}
			return nil
		})
	}
	return runs.Wait()
}

func withOutput(o *outcome, format string, args ...any) error {
	return errors.New(strings.TrimSpace(fmt.Sprintf(format, args...) + "\n" + logline.PrintableLines(o.output)))
}

// try runs a script, and judges the run by the rules that are not allowed.
func (e *explorer) try(
	ctx context.Context, s script, job int, keep *archive.Archive,
) (*outcome, map[Rule]string, error) {
	o, err := e.runKeeping(ctx, s, job, keep)
	if err != nil {
		return nil, nil, err
	}
	broken := e.clean.judge(s, o, func() bool {
		var alone *outcome
		alone, err = e.run(ctx, script{Mailboxes: s.Mailboxes}, job)
		o.stopped = ctx.Err() != nil // then the run is not judged to its end
		return err == nil && alone.failure() == ""
	})
	maps.DeleteFunc(broken, func(r Rule, _ string) bool { return e.allows(r) })
	return o, broken, err
}
