package explore

import (
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/cli/summary"
	"github.com/mockmail/mockmail/internal/front/logline"
)

const suiteName = "mockmail.explore"

// JUnit has a case for each violation, for each other rule, and for each trial that is left untried.
// Only a rule that was put to the test passes.
func (r *Report) JUnit() []byte {
	var cases []summary.Case
	if r.Error != "" {
		cases = append(cases, summary.NoVerdict(r.Error).Case(suiteName))
	}
	for _, rule := range r.rules {
		cases = append(cases, r.casesOf(rule)...)
	}
	for _, t := range r.Untried {
		cases = append(cases, summary.Case{Suite: suiteName + ".untried", Name: t, Skipped: "untried"})
	}
	// One run serves several rules, so the cases that are not skipped share the time evenly.
	judged := slices.DeleteFunc(slices.Clone(cases), func(c summary.Case) bool { return c.Skipped != "" })
	var all summary.Suites
	for _, c := range cases {
		if c.Skipped == "" {
			c.Took = time.Duration(r.Seconds*float64(time.Second)) / time.Duration(len(judged))
		}
		all.Add(c)
	}
	return all.XML()
}

func (r *Report) casesOf(rule Rule) (cases []summary.Case) {
	for _, v := range r.Violations {
		if v.Rule == rule {
			cases = append(cases, summary.Case{
				Suite: suiteName, Name: strings.TrimSuffix(filepath.Base(v.Scenario), ".yaml"),
				Failure: logline.Printable(v.Story), Details: v.details(),
			})
		}
	}
	if cases != nil {
		return cases
	}
	c := summary.Case{Suite: suiteName, Name: string(rule), Details: []string{r.effort()}}
	switch {
	case slices.Contains(r.allowed, string(rule)):
		c.Skipped = "--allow " + string(rule)
	case r.Error != "":
		c.Skipped = "there is no verdict"
	case r.unconfirmed[rule]:
		c.Skipped = "a run broke it, but it did not repeat, or another rule was nearer to the cause"
	case !r.tested[rule]:
		c.Skipped = "nothing that was tried could break it"
	}
	return []summary.Case{c}
}
