package cli_test

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// junitCases has the class and the name of each case in a report, and says which have failed.
func junitCases(t *testing.T, path string) (cases []string) {
	t.Helper()
	var report struct {
		Cases []struct {
			Class   string    `xml:"classname,attr"`
			Name    string    `xml:"name,attr"`
			Time    *float64  `xml:"time,attr"`
			Failure *struct{} `xml:"failure"`
			Error   *struct{} `xml:"error"`
		} `xml:"testsuite>testcase"`
	}
	rig.NoError(t, xml.Unmarshal(rig.Must(os.ReadFile(path)), &report))
	for _, c := range report.Cases {
		if c.Time == nil {
			t.Errorf("%q has no time", c.Name)
		}
		line := c.Class + ": " + c.Name
		if c.Failure != nil || c.Error != nil {
			line += " fails"
		}
		cases = append(cases, line)
	}
	return cases
}

func TestJUnitNamesAreUniqueAndTheSameInWhateverOrderTheTestsEnd(t *testing.T) {
	t.Parallel()
	const met, unmet = "{name: a, messages: {}, count: 0}", "{name: a, messages: {}}"
	sandboxes := [][2]string{
		{"label=twin", "expect: [" + met + "]"},
		{"label=twin", "expect: [" + unmet + "]"},
		{"", "expect: [" + met + ", " + unmet + ", {name: a (2), messages: {}, count: 0}]"},
		{"", "expect: [{name: b, messages: {}, count: 0}]"},
	}
	for _, order := range [][]int{{0, 1, 2, 3}, {3, 1, 2, 0}} {
		path := filepath.Join(t.TempDir(), "r.xml")
		r := underRun(t, "--report", path)
		r.Send("jo@example.com")
		for _, i := range order {
			r.SandboxWith(sandboxes[i][0], sandboxes[i][1]).Control("DELETE", "", "").OK(204)
		}
		r.ends(1)
		rig.Equal(t, junitCases(t, path), []string{
			"mockmail.run: the command",
			"mockmail.expect.twin: a fails", "mockmail.expect.twin: a (2)",
			"mockmail.expect.unlabelled: a", "mockmail.expect.unlabelled: a (2) fails",
			"mockmail.expect.unlabelled: a (2) (2)", "mockmail.expect.unlabelled: b",
		})
	}
}

func TestCheckNamesItsJUnitCasesApartToo(t *testing.T) {
	r := rig.Start(t, "expect: [{name: a, messages: {}}, {name: a, messages: {}, count: 0}]")
	r.Send("jo@example.com")
	path := filepath.Join(t.TempDir(), "r.xml")
	says(r, 1, "check", "--report", path)
	rig.Equal(t, junitCases(t, path), []string{"mockmail.expect.default: a", "mockmail.expect.default: a (2) fails"})
}

func TestARunOrACheckWithoutAVerdictLeavesAReportThatFails(t *testing.T) {
	r, path := rig.Start(t, ""), filepath.Join(t.TempDir(), "r.xml")
	says(r, 1, "check", "--sandbox", "gone", "--report", path)
	rig.Equal(t, junitCases(t, path), []string{"mockmail: the verdict fails"})
	rig.NoError(t, os.Remove(path))
	rig.Exits(t, rig.Command(t, "run", "--scenario", "no-such.yaml", "--report", path, "--", "true"), 1)
	rig.Equal(t, junitCases(t, path), []string{"mockmail: the verdict fails"})
}

func TestAWrongFlagLeavesNoReportOfAnEarlierPass(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{
		{"run", "--reach", "1", "--", "true"}, {"check", "--sandbox="}, {"check", "--url=::"},
	} {
		path := rig.WriteFile(t, filepath.Join(t.TempDir(), "r.xml"), "<testsuites/>")
		rig.Fails(t, rig.Command(t, slices.Insert(args, 1, "--report", path)...).Run(), "exit status")
		rig.Equal(t, junitCases(t, path), []string{"mockmail: the verdict fails"})
	}
}

func TestTheCaseOfTheCommandHasItsTime(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "r.xml")
	r := underRun(t, "--report", path)
	r.Send("jo@example.com")
	r.ends(0)
	report := string(rig.Must(os.ReadFile(path)))
	rig.Contains(t, report, `classname="mockmail.run" time="`)
	rig.Lacks(t, report, `classname="mockmail.run" time="0.000"`)
}
