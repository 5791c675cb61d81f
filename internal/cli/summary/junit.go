package summary

import (
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/mockmail/mockmail/internal/front/logline"
)

// Suites is a JUnit document. The zero value is an empty one.
type Suites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []*junitSuite `xml:"testsuite"`
}

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
}

type junitSuite struct {
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitFailure `xml:"failure"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitFailure struct {
	Message string `xml:"message,attr"`
	Details string `xml:",chardata"`
}

// Add puts a case into the last suite, or into a new one if that has another name. It fails if there is a reason.
func (all *Suites) Add(suiteName, name, reason string, details ...string) {
	suiteName = logline.Printable(suiteName) // XML cannot carry most control characters
	if n := len(all.Suites); n == 0 || all.Suites[n-1].Name != suiteName {
		all.Suites = append(all.Suites, &junitSuite{junitCounts: junitCounts{Name: suiteName}})
	}
	suite := all.Suites[len(all.Suites)-1]
	c := junitCase{Name: logline.Printable(name), Class: suiteName, Output: strings.Join(details, "\n")}
	if reason != "" {
		c.Failure, c.Output = &junitFailure{reason, c.Output}, ""
		all.Failures, suite.Failures = all.Failures+1, suite.Failures+1
	}
	all.Tests, suite.Tests, suite.Cases = all.Tests+1, suite.Tests+1, append(suite.Cases, c)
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
		reason := ""
		if *code != 0 {
			reason = fmt.Sprintf("it exited with %d", *code)
		}
		all.Add("mockmail.run", "the command", reason, fmt.Sprintf("seed: %d", r.Seed), "requests: "+r.traffic())
	}
	for _, c := range r.Checks {
		all.Add("mockmail.expect."+c.where(), c.Name, c.Message, c.misses()...)
	}
	for _, f := range r.Findings {
		var reason string
		if f.FailsBy != "" {
			reason = fmt.Sprintf("%d found, which fails %s", f.Count, f.FailsBy)
		}
		var details []string
		for _, e := range f.Examples {
			details = append(details, fmt.Sprintf("%dx %s", e.Count, logline.Printable(e.Message)), e.Remedy)
		}
		all.Add("mockmail.findings", string(f.Code), reason, details...)
	}
	return all.XML()
}
