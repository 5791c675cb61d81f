package summary

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/logline"
)

// Case is a test case of JUnit. It has passed unless it has a Failure, an Error or a Skipped, each of which says why.
type Case struct {
	Suite, Name string
	Failure     string
	Error       string // why there is no verdict
	Skipped     string
	Took        time.Duration
	Details     []string
}

// Suites is a JUnit document. The zero value is an empty one.
type Suites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []*junitSuite `xml:"testsuite"`

	byName map[string]*junitSuite
}

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Skipped  int    `xml:"skipped,attr,omitempty"`
}

func (n *junitCounts) count(c junitCase) {
	n.Tests++
	switch {
	case c.Failure != nil:
		n.Failures++
	case c.Error != nil:
		n.Errors++
	case c.Skipped != nil:
		n.Skipped++
	}
}

type junitSuite struct {
	junitCounts
	Cases []junitCase `xml:"testcase"`

	uses map[string]int // how often each name has been asked for
}

// unique numbers a name that the suite has already, since a CI system keeps only one case of each name.
func (s *junitSuite) unique(name string) string {
	s.uses[name]++
	if n := s.uses[name]; n > 1 {
		return s.unique(fmt.Sprintf("%s (%d)", name, n))
	}
	return name
}

type junitCase struct {
	Name    string       `xml:"name,attr"`
	Class   string       `xml:"classname,attr"`
	Seconds string       `xml:"time,attr"`
	Failure *junitReason `xml:"failure"`
	Error   *junitReason `xml:"error"`
	Skipped *junitReason `xml:"skipped"`
	Output  string       `xml:"system-out,omitempty"`
}

type junitReason struct {
	Message string `xml:"message,attr"`
	Details string `xml:",chardata"`
}

// Add puts a case into its suite, under a name that no other case there has.
func (all *Suites) Add(c Case) {
	suite := all.suite(logline.Printable(c.Suite)) // XML cannot carry most control characters
	added := junitCase{
		Name: suite.unique(logline.Printable(c.Name)), Class: suite.Name,
		Seconds: fmt.Sprintf("%.3f", c.Took.Seconds()),
	}
	switch details := strings.Join(c.Details, "\n"); {
	case c.Failure != "":
		added.Failure = &junitReason{c.Failure, details}
	case c.Error != "":
		added.Error = &junitReason{c.Error, details}
	case c.Skipped != "":
		added.Skipped = &junitReason{c.Skipped, details}
	default:
		added.Output = details
	}
	all.count(added)
	suite.count(added)
	suite.Cases = append(suite.Cases, added)
}

func (all *Suites) suite(name string) *junitSuite {
	if all.byName == nil {
		all.byName = map[string]*junitSuite{}
	}
	if all.byName[name] == nil {
		all.byName[name] = &junitSuite{junitCounts: junitCounts{Name: name}, uses: map[string]int{}}
		all.Suites = append(all.Suites, all.byName[name])
	}
	return all.byName[name]
}

// XML writes the document.
func (all *Suites) XML() []byte {
	all.Name = "mockmail"
	text, _ := xml.MarshalIndent(all, "", "  ") // these types always can be
	return fmt.Appendf(nil, "%s%s\n", xml.Header, text)
}

// JUnit has a case for the command, for each expectation and for each code of finding.
func (r *Report) JUnit() []byte {
	var all Suites
	if code := r.ExitCode; code != nil {
		c := Case{
			Suite: "mockmail.run", Name: "the command", Took: r.Took,
			Details: []string{fmt.Sprintf("seed: %d", r.Seed), "requests: " + r.traffic()},
		}
		if *code != 0 {
			c.Failure = fmt.Sprintf("it exited with %d", *code)
		}
		all.Add(c)
	}
	for _, c := range inStableOrder(r.Checks) {
		all.Add(Case{Suite: c.suite(), Name: c.Name, Failure: c.Message, Details: c.misses()})
	}
	byCode := func(a, b Finding) int { return cmp.Compare(a.Code, b.Code) }
	for _, f := range slices.SortedFunc(slices.Values(r.Findings), byCode) {
		c := Case{Suite: "mockmail.findings", Name: string(f.Code)}
		if f.FailsBy != "" {
			c.Failure = fmt.Sprintf("%d found, which fails %s", f.Count, f.FailsBy)
		}
		for _, e := range f.Examples {
			c.Details = append(c.Details, fmt.Sprintf("%dx %s", e.Count, logline.Printable(e.Message)), e.Remedy)
		}
		all.Add(c)
	}
	if !r.Passed && all.Failures == 0 { // whatever fails the verdict fails its report
		all.Add(Case{Suite: "mockmail", Name: verdictCase, Failure: r.outcome()})
	}
	return all.XML()
}

// suite is named for the sandbox, but not by an id, which is another in each run.
func (c *Check) suite() string {
	if c.Label == "" && c.Sandbox != sandbox.DefaultID {
		return "mockmail.expect.unlabelled"
	}
	return "mockmail.expect." + c.where()
}

// inStableOrder sorts the sandboxes by all that the report says of them, so that it does not matter in which order
// their tests have ended. The expectations of one sandbox keep the order in which they are written.
func inStableOrder(checks []Check) []Check {
	written, results := map[string][]string{}, map[string][]string{} // by sandbox
	for _, c := range checks {
		written[c.Sandbox] = append(written[c.Sandbox], c.suite(), c.Name, c.Want)
		results[c.Sandbox] = append(results[c.Sandbox], c.Message)
	}
	return slices.SortedStableFunc(slices.Values(checks), func(a, b Check) int {
		if a.Sandbox == b.Sandbox {
			return 0
		}
		return cmp.Or(slices.Compare(written[a.Sandbox], written[b.Sandbox]),
			slices.Compare(results[a.Sandbox], results[b.Sandbox]), cmp.Compare(a.Sandbox, b.Sandbox))
	})
}
