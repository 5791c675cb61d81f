package explore

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Replay runs the command under a file that Explore has written. Its report has a violation while that file's
// rule is broken. An error means that it could not judge the app, and the report then has that too.
func Replay(ctx context.Context, config Config, file string) (*Report, error) {
	e := newExplorer(config)
	defer e.close()
	report := e.newReport()
	return report, e.conclude(ctx, report, e.replay(ctx, file, report))
}

func (e *explorer) replay(ctx context.Context, file string, report *Report) error {
	s, err := readScript(file)
	if err != nil {
		return err
	}
	report.replayed, report.rules = "any rule", Rules() // a file that names no rule is held to all
	if s.rule() != "" {
		report.replayed, report.rules = string(s.rule()), []Rule{s.rule()}
	}
	e.Host.Server.Seed = cmp.Or(e.Host.Server.Seed, s.Seed)
	if err := e.checkAllowed(report.rules); err != nil {
		return err
	} else if err := e.learn(ctx); err != nil {
		return err
	}
	e.progress.show("replaying %s", file)
	o, broken, err := e.try(ctx, s, 1, nil)
	if err != nil {
		return err
	}
	maps.DeleteFunc(broken, func(r Rule, _ string) bool { return !slices.Contains(report.rules, r) })
	if len(broken) == 0 {
		err := e.clean.checkReplayed(s, o)
		for _, rule := range report.rules {
			report.tested[rule] = err == nil && (rule == s.rule() || e.clean.couldBreak(rule, s, o))
		}
		return err
	}
	rule := first(broken)
	shown, doubt, err := e.confirm(ctx, s, rule)
	if err != nil {
		return err
	} else if doubt != "" {
		report.Doubts = append(report.Doubts, fmt.Sprintf("%s: %s", rule, doubt))
		return fmt.Errorf("the replay is uncertain: it broke %s, but %s", rule, doubt)
	}
	v := e.describe(&violation{cause: cause{rule: rule, vendor: s.vendor()}, proof: shown}, file)
	v.Snapshot = e.saveBeside(file, shown)
	_, v.Story, _ = strings.Cut(s.Description, ": ")
	v.Story = cmp.Or(v.Story, shown.what)
	report.Violations = append(report.Violations, v)
	return nil
}
