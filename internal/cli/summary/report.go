package summary

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// Report is the end of a run or a check. As JSON, it is a verdict of the control API with more fields.
type Report struct {
	Passed   bool           `json:"passed"`
	Reasons  []string       `json:"reasons"` // why it fails
	Seed     int64          `json:"seed"`
	ExitCode *int           `json:"exit_code,omitempty"` // of the command, if one was run
	Checks   []Check        `json:"checks"`
	Findings []Finding      `json:"findings"`
	Requests map[string]int `json:"requests"` // by vendor
	Rules    []Rule         `json:"rules"`

	Took time.Duration `json:"-"` // by the command

	archive.Saved // under --save
}

// Check is an expectation of one sandbox.
type Check struct {
	control.Check
	Sandbox string `json:"sandbox"`
	Label   string `json:"label,omitempty"`
}

// Finding is all findings with one code.
type Finding struct {
	Code     journal.Code     `json:"code"`
	Severity journal.Severity `json:"severity"`
	Count    int              `json:"count"`
	FailsBy  string           `json:"fails_by,omitempty"` // the flag by which it fails the run
	Examples []Example        `json:"examples"`
}

// Example is the findings with one message.
type Example struct {
	Vendor  string `json:"vendor,omitempty"`
	Message string `json:"message"`
	Remedy  string `json:"remedy"`
	Count   int    `json:"count"`
}

// Rule is a fault or a conditional mailbox, in all the sandboxes that have it.
type Rule struct {
	Kind  rule.Kind `json:"kind"`
	Rule  string    `json:"rule"`
	Phase string    `json:"phase,omitempty"`
	Hits  int       `json:"hits"`
}

func place(checks []control.Check, sandbox, label string) (placed []Check) {
	for _, c := range checks {
		placed = append(placed, Check{c, sandbox, label})
	}
	return placed
}

// End closes the tally, and judges it. The exit code is the command's, or nil if none was run.
func (t *Tally) End(p Policy, seed int64, exitCode *int) *Report {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.end()
	r := &Report{
		Reasons: []string{}, Seed: seed, ExitCode: exitCode, Requests: t.requests,
		Checks: append([]Check{}, t.checks...), Findings: t.groupFindings(p), Rules: t.groupRules(),
	}
	if exitCode != nil && *exitCode != 0 {
		r.Reasons = append(r.Reasons, fmt.Sprintf("the command's exit code %d", *exitCode))
	}
	if t.failed > 0 {
		r.Reasons = append(r.Reasons, fmt.Sprintf("%d of %d expectations", t.failed, len(t.checks)))
	}
	r.Reasons = append(r.Reasons, failingFlags(r.Findings)...)
	r.Passed = len(r.Reasons) == 0
	return r
}

// Fail adds a reason that only the end of the run has shown.
func (r *Report) Fail(reason string) { r.Passed, r.Reasons = false, append(r.Reasons, reason) }

// groupFindings keeps the order in which the codes first came.
func (t *Tally) groupFindings(p Policy) []Finding {
	groups := []Finding{}
	for _, f := range t.findings.keys {
		i := slices.IndexFunc(groups, func(g Finding) bool { return g.Code == f.code })
		if i < 0 {
			i = len(groups)
			groups = append(groups, Finding{f.code, f.severity, t.kinds[f.kind], p.flagAgainst(f.kind), nil})
		}
		groups[i].Examples = append(groups[i].Examples, Example{f.vendor, f.message, f.remedy, t.findings.counts[f]})
	}
	return groups
}

func (t *Tally) groupRules() []Rule {
	var hits counter[Rule]
	for _, r := range t.rules.keys {
		hits.add(Rule{Kind: r.kind, Rule: r.title, Phase: r.phase}, t.rules.counts[r])
	}
	rules := make([]Rule, len(hits.keys))
	for i, r := range hits.keys {
		r.Hits = hits.counts[r]
		rules[i] = r
	}
	return rules
}

// outcome is the verdict in a few words.
func (r *Report) outcome() string {
	if r.Passed {
		return "passed"
	}
	return "failing because of " + strings.Join(r.Reasons, " and ")
}

// where names the sandbox for people.
func (c *Check) where() string { return cmp.Or(c.Label, c.Sandbox) }

// misses has a line for each of the nearest items, with the fields that tell one from another.
func (c *Check) misses() (lines []string) {
	telling := []string{"id", "vendor", "operation", "status", "event", "code", "to", "subject", "state"}
	for _, miss := range c.Nearest {
		var fields map[string]json.RawMessage
		_ = json.Unmarshal(miss.Item, &fields) // an item is an object
		line := "matches:"
		if len(miss.Differs) > 0 {
			line = "differs in " + strings.Join(miss.Differs, ", ") + ":"
		}
		for _, name := range slices.Concat(telling, miss.Differs) {
			if value, has := fields[name]; has {
				line += fmt.Sprintf(" %s=%.200s", name, logline.Printable(plain(value)))
			}
			delete(fields, name)
		}
		lines = append(lines, line)
	}
	return lines
}

// plain undoes the escapes of a JSON string, and keeps its quotes.
func plain(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return `"` + text + `"`
}
