package control

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Verdict is how a sandbox stands against its scenario's expectations.
type Verdict struct {
	Passed bool    `json:"passed"`
	Checks []Check `json:"checks" doc:"One for each expectation, in their order."`

	Explanation string `json:"explanation,omitempty" doc:"Why it fails, in some lines for people."`
}

// Check is how it stands against one.
type Check struct {
	Name      string            `json:"name"`
	Passed    bool              `json:"passed"`
	Got       int               `json:"got" doc:"How many items pass its filters."`
	Want      string            `json:"want" doc:"Such as exactly 1, at least 3, or 3 to 5."`
	Message   string            `json:"message,omitempty" doc:"Why it fails."`
	Uncertain bool              `json:"uncertain,omitempty" doc:"It fails because items that retention has evicted could decide it."`
	Nearest   []controlapi.Miss `json:"nearest,omitempty" doc:"With too few, those that came closest. With too many, the newest."`
}

// Judge counts what expectations ask for, with the filters of the control API's own lists.
type Judge struct{ counters []*controlapi.Counter }

// NewJudge returns one that needs no server.
func NewJudge(simulators []*simkit.Simulator) Judge {
	return judgeOf((&server{Config: Config{Simulators: simulators}}).contentRoutes())
}

func judgeOf(routes []controlapi.Route) (j Judge) {
	for _, route := range routes {
		if route.Counter != nil {
			j.counters = append(j.counters, route.Counter)
		}
	}
	return j
}

// Lists describes what can be counted.
func (j Judge) Lists() (lists []scenario.List) {
	for _, c := range j.counters {
		lists = append(lists, c.List)
	}
	return lists
}

func (j Judge) routes() []controlapi.Route {
	return []controlapi.Route{controlapi.Get(controlapi.Sandbox+"/verdict",
		"Whether the scenario's expectations are met",
		func(c *controlapi.Call) (Verdict, error) {
			return read(c, func(tx *sandbox.Tx) (Verdict, error) { return j.Verdict(tx), nil })
		}).Named("getVerdict")}
}

// Verdict is the sandbox's as it stands now.
func (j Judge) Verdict(tx *sandbox.Tx) Verdict {
	v := Verdict{Passed: true, Checks: []Check{}}
	for _, e := range tx.Scenario().Expect {
		check := j.check(tx, &e)
		v.Passed, v.Checks = v.Passed && check.Passed, append(v.Checks, check)
	}
	if !v.Passed {
		v.Explanation = explainUnmet(tx, v.Checks)
	}
	return v
}

func explainUnmet(tx *sandbox.Tx, checks []Check) string {
	text := "The scenario's expectations are not met:\n"
	for _, c := range checks {
		if !c.Passed {
			text += fmt.Sprintf("%q: %s\n%s", c.Name, c.Message, controlapi.Lines(c.Nearest))
		}
	}
	return strings.TrimSuffix(text+controlapi.Standstill(tx)+controlapi.Uncalled(tx), "\n")
}

func (j Judge) check(tx *sandbox.Tx, e *scenario.Expectation) Check {
	list := j.counters[slices.IndexFunc(j.counters, func(c *controlapi.Counter) bool { return c.Name == e.List })]
	page := list.Count(tx, e.Filters)
	fewest, most := e.Bounds()
	c := Check{Name: e.Title(), Got: page.Total, Want: describeBounds(fewest, most)}
	over := func(n int) bool { return most != nil && n > *most }
	switch could := page.Total + page.Dropped; {
	case over(c.Got):
		c.Nearest = page.Items
	case c.Got < fewest:
		c.Uncertain, c.Nearest = could >= fewest, list.Nearest(tx, e.Filters)
	case over(could):
		c.Uncertain = true
	default:
		c.Passed = true
		return c
	}
	c.Message = fmt.Sprintf("got %d, want %s", c.Got, c.Want)
	if c.Uncertain {
		c.Message += fmt.Sprintf("; the count is uncertain, since retention has dropped %d %s: "+
			"raise --max-messages or --max-journal", page.Dropped, e.List)
	}
	return c
}

func describeBounds(fewest int, most *int) string {
	switch {
	case most == nil:
		return fmt.Sprintf("at least %d", fewest)
	case fewest == *most:
		return fmt.Sprintf("exactly %d", fewest)
	case fewest == 0:
		return fmt.Sprintf("at most %d", *most)
	}
	return fmt.Sprintf("%d to %d", fewest, *most)
}
