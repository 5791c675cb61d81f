package explore

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Replay runs the command under a file that Explore has written.
// Its report has a violation while that file's rule is broken.
func Replay(ctx context.Context, config Config, file string) (*Report, error) {
	s, err := readScript(file)
	if err != nil {
		return nil, err
	}
	config.Host.Server.Seed = cmp.Or(config.Host.Server.Seed, s.Seed)
	e := newExplorer(config)
	defer e.close()
	if err := e.learn(ctx); err != nil {
		return nil, err
	}
	e.progress.show("replaying %s", file)
	o, broken, err := e.try(ctx, s, 1, nil)
	if err != nil {
		return nil, err
	}
	// A file that names no rule is held to all.
	maps.DeleteFunc(broken, func(r Rule, _ string) bool {
		return s.rule() != "" && r != s.rule() || slices.Contains(e.Allow, string(r))
	})
	report := e.newReport()
	report.replayed = cmp.Or(string(s.rule()), "any rule")
	if len(o.trace.hits) == 0 && s.size() > 0 {
		report.Doubts = append(report.Doubts, "none of its faults has struck: the command no longer gets there")
	}
	if len(broken) > 0 {
		rule := first(broken)
		shown, doubt, err := e.confirm(ctx, s, rule)
		switch {
		case err != nil:
			return nil, err
		case doubt != "":
			report.Doubts = append(report.Doubts, fmt.Sprintf("%s: %s", rule, doubt))
		default:
			v := e.describe(&violation{cause: cause{rule: rule, vendor: s.vendor()}, proof: shown}, file)
			v.Snapshot = e.saveBeside(file, shown)
			_, v.Story, _ = strings.Cut(s.Description, ": ")
			v.Story = cmp.Or(v.Story, shown.what)
			report.Violations = append(report.Violations, v)
		}
	}
	e.conclude(report)
	return report, nil
}
