package control

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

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
	Uncertain bool              `json:"uncertain,omitempty" doc:"It fails because it cannot be counted, as when retention has evicted items."`
	Nearest   []controlapi.Miss `json:"nearest,omitempty" doc:"With too few, those that came closest. With too many, the newest."`
}

// AllPassed reports that no check has failed.
func AllPassed(checks []Check) bool {
	return !slices.ContainsFunc(checks, func(c Check) bool { return !c.Passed })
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
		"Whether the scenario's expectations are met", j.getVerdict).Named("getVerdict")}
}

func (j Judge) getVerdict(c *controlapi.Call) (Verdict, error) {
	v := j.Verdict(c.Request.Context(), c.World, c.World.Scenario().Expect)
	if len(v.Checks) > 0 {
		c.World.NoteSearch()
	}
	if c.World.Ended() { // its lists may have been emptied before they were counted
		return Verdict{}, sandbox.ErrEnded
	}
	return v, nil
}

// readBodies is what the verdicts on one world have read of its mail.
type readBodies struct {
	sync.Mutex
	controlapi.BodySearch
	expectations []scenario.Expectation // of the scenario that they were read for
}

// Verdict judges a world as it stands now. The caller does not hold its lock, since mail may have to be read.
// An expectation that cannot be counted fails.
func (j Judge) Verdict(ctx context.Context, w *sandbox.World, expectations []scenario.Expectation) (v Verdict) {
	bodies := sandbox.Cache[readBodies](w)
	bodies.Lock()
	defer bodies.Unlock()
	if current := w.Scenario().Expect; !reflect.DeepEqual(current, bodies.expectations) {
		bodies.BodySearch, bodies.expectations = controlapi.BodySearch{}, current
	}
	checks := make([]func(*sandbox.Tx) Check, len(expectations))
	for i, e := range expectations {
		checks[i] = j.compile(&e, &bodies.BodySearch)
	}
	v.Checks = make([]Check, len(expectations))
	err := w.Shield(func() error {
		_, err := bodies.Run(ctx, w, func(tx *sandbox.Tx) {
			for i, check := range checks {
				v.Checks[i] = check(tx)
			}
		})
		return err
	})
	if err != nil {
		for i, e := range expectations {
			v.Checks[i] = uncounted(&e, err)
		}
	}
	if v.Passed = AllPassed(v.Checks); !v.Passed {
		w.Read(func(tx *sandbox.Tx) { v.Explanation = explainUnmet(tx, expectations, v.Checks) })
	}
	return v
}

func explainUnmet(tx *sandbox.Tx, expectations []scenario.Expectation, checks []Check) string {
	text, webhooks := "The scenario's expectations are not met:\n", ""
	for i, c := range checks {
		if c.Passed {
			continue
		}
		text += fmt.Sprintf("%q: %s\n%s", c.Name, c.Message, controlapi.Lines(c.Nearest))
		if expectations[i].List == controlapi.Callbacks {
			webhooks = controlapi.RemovedWebhooks(tx)
		}
	}
	return strings.TrimSuffix(text+controlapi.Standstill(tx)+controlapi.Uncalled(tx)+webhooks, "\n")
}

func (j Judge) compile(e *scenario.Expectation, bodies *controlapi.BodySearch) func(*sandbox.Tx) Check {
	list := j.counters[slices.IndexFunc(j.counters, func(c *controlapi.Counter) bool { return c.Name == e.List })]
	query, err := list.Compile(e.Filters, bodies)
	if err != nil {
		return func(*sandbox.Tx) Check { return uncounted(e, err) }
	}
	return func(tx *sandbox.Tx) Check { return check(tx, e, query) }
}

func uncounted(e *scenario.Expectation, why error) Check {
	return Check{
		Name: e.Title(), Want: describeBounds(e.Bounds()), Uncertain: true,
		Message: fmt.Sprintf("it cannot be counted: %v", why),
	}
}

func check(tx *sandbox.Tx, e *scenario.Expectation, query controlapi.Query) Check {
	page := query.Count(tx)
	fewest, most := e.Bounds()
	c := Check{Name: e.Title(), Got: page.Total, Want: describeBounds(fewest, most)}
	over := func(n int) bool { return most != nil && n > *most }
	switch could := page.Total + page.Dropped; {
	case over(c.Got):
		c.Nearest = page.Items
	case c.Got < fewest:
		c.Uncertain, c.Nearest = could >= fewest, query.Nearest(tx)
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
