package explore

import (
	"cmp"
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
	Runs       int         `json:"runs"`
	Seed       int64       `json:"seed"`
	Seconds    float64     `json:"seconds"`
	Violations []Violation `json:"violations"`
	Untried    []string    `json:"untried"`
	Doubts     []string    `json:"doubts"`
	Tables     []Table     `json:"tables"`

	replayed string // the rule, for a replay
	pairs    int    // how many runs had several faults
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

func (e *explorer) newReport() *Report {
	return &Report{Violations: []Violation{}, Untried: []string{}, Doubts: []string{}, Tables: []Table{}}
}

func (e *explorer) conclude(r *Report) {
	r.Passed, r.Runs, r.Seed = len(r.Violations) == 0, int(e.runs.Load()), *e.Host.Server.Seed
	r.Seconds = time.Since(e.began).Round(time.Millisecond).Seconds()
}

// report also writes the scenario and the snapshot of each violation.
func (s *search) report() (*Report, error) {
	r := s.newReport()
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
			return nil, fmt.Errorf("--out: %w", err)
		}
		described.Snapshot = s.saveBeside(described.Scenario, v.proof)
		r.Violations = append(r.Violations, described)
	}
	s.conclude(r)
	return r, nil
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
