package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit"
)

// Report is the end of an exploration or a replay.
type Report struct {
	Passed     bool        `json:"passed"`
	Error      string      `json:"error,omitempty"` // why there is no verdict, or no whole one
	Runs       int         `json:"runs"`
	Seed       int64       `json:"seed"`
	Seconds    float64     `json:"seconds"`
	Violations []Violation `json:"violations"`
	Untried    []string    `json:"untried"`
	Doubts     []string    `json:"doubts"`
	Tables     []Table     `json:"tables"`

	replayed string // the rule, for a replay
	pairs    int    // how many runs had several faults

	rules       []Rule // those that it is about
	allowed     []string
	tested      map[Rule]bool // a run could have broken it
	unconfirmed map[Rule]bool // a run has broken it
	outOfBudget bool
}

// Violation is a rule that the app breaks, for one cause.
type Violation struct {
	Rule     Rule     `json:"rule"`
	Scenario string   `json:"scenario"`           // the path of its file
	Snapshot string   `json:"snapshot,omitempty"` // likewise, unless that could not be written
	Vendor   string   `json:"vendor,omitempty"`
	Story    string   `json:"story"`
	Timeline []string `json:"timeline"`
	Output   string   `json:"output"` // the end of the command's
	Also     []string `json:"also"`   // other trials with the same cause
	Remedy   string   `json:"remedy"`
	Replay   string   `json:"replay"`
}

// ErrInterrupted is the error of an exploration or a replay whose context has ended.
var ErrInterrupted = errors.New("interrupted")

func (e *explorer) newReport() *Report {
	return &Report{
		Violations: []Violation{}, Untried: []string{}, Doubts: []string{}, Tables: []Table{},
		allowed: slices.Clone(e.Allow), tested: map[Rule]bool{},
	}
}

// conclude is the one place where a report can pass. It returns the cause for which there is no verdict, if any.
func (e *explorer) conclude(ctx context.Context, r *Report, err error) error {
	if ctx.Err() != nil { // any other error only follows from that
		err = fmt.Errorf("%w before its end: %s", ErrInterrupted, context.Cause(ctx).Error())
	}
	if err != nil {
		r.Error = err.Error()
	}
	if seed := e.Host.Server.Seed; seed != nil {
		r.Seed = *seed
	}
	r.Passed, r.Runs = err == nil && len(r.Violations) == 0, int(e.runs.Load())
	r.Seconds = time.Since(e.began).Round(time.Millisecond).Seconds()
	return err
}

// fill puts what the search has found into a report, and writes the scenario and the snapshot of each violation.
func (s *search) fill(r *Report) (unwritten error) {
	r.tested, r.unconfirmed, r.outOfBudget = s.tested, s.broken, s.outOfBudget
	r.Doubts, r.Tables = append(r.Doubts, s.doubts...), s.tables()
	for _, t := range s.untried {
		r.Untried = append(r.Untried, t.String())
	}
	for _, each := range s.order {
		if len(each.trial) > 1 {
			r.pairs++
		}
	}
	for _, v := range s.violations {
		name := strings.Fields(strings.ToLower(fmt.Sprint(v.rule, " ", v.vendor, " ", v.where)))
		described := s.describe(v, filepath.Join(s.Out, strings.Join(name, "-")+".yaml"))
		described.Story = fmt.Sprintf("When %s, %s.", v.trials[0].story(), v.what)
		for _, t := range v.trials[1:] {
			described.Also = append(described.Also, t.String())
		}
		if err := s.write(v.trials[0].script(), described); err != nil {
			unwritten = fmt.Errorf("--out: %w", err)
		} else {
			described.Snapshot = s.saveBeside(described.Scenario, v.proof)
		}
		r.Violations = append(r.Violations, described)
	}
	return unwritten
}

func (e *explorer) describe(v *violation, file string) Violation {
	remedy := v.rule.remedy()
	// A vendor's remedy for a duplicate is about its sends, and does not fit one that a callback has set off.
	i := slices.IndexFunc(e.simulators, func(s *simkit.Simulator) bool { return s.Name == v.vendor })
	if i >= 0 && (v.rule == fragile || v.rule == forgeryAccepted || v.outcome.trace.hitsOf(`"callback":`) == 0) {
		remedy = cmp.Or(e.simulators[i].Remedies[string(v.rule)], remedy)
	}
	return Violation{
		Rule: v.rule, Scenario: file, Vendor: v.vendor, Timeline: v.outcome.timeline(), Output: v.outcome.output,
		Also: []string{}, Remedy: remedy, Replay: e.ReplayLine(file),
	}
}

// saveBeside writes a run's snapshot next to its scenario, and returns the path.
// Trouble with it only draws a warning, since the violation matters more.
func (e *explorer) saveBeside(scenarioFile string, p proof) string {
	saved, err := p.outcome.archive.Write(strings.TrimSuffix(scenarioFile, ".yaml") + ".zip")
	if err != nil {
		e.progress.say("warning: %v", err)
	}
	if omission := saved.Omission(); omission != "" {
		e.progress.say("%s: %s", saved.File, omission)
	}
	return saved.File
}

func (e *explorer) write(s script, v Violation) error {
	s.Version, s.Description, s.Seed = scenario.Version, string(v.Rule)+": "+v.Story, e.Host.Server.Seed
	text, err := scenario.Text(s)
	if err == nil {
		err = os.MkdirAll(e.Out, 0o777)
	}
	if err != nil {
		return err
	}
	return os.WriteFile(v.Scenario, text, 0o666)
}
