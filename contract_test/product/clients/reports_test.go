//go:build interop

package clients_test

import (
	"html"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const readJUnit = `
import json, sys, junitparser
suites = junitparser.JUnitXml.fromfile(sys.argv[1])
print(json.dumps({"tests": suites.tests, "failures": suites.failures, "cases": [
    {"name": case.name, "failures": [r.message for r in case.result]} for suite in suites for case in suite]}))
`

func TestInteropOutsideReadersTakeTheReportsAndFindOnlyText(t *testing.T) {
	p := serveFrozen(t)
	const name = "<img src=x> | **a** `b` [c](http://d.example) www.e.example &amp; ]]> ~~f~~ \\| 豹"
	p.Control("PUT", "/scenario?keep=1",
		"expect: [{name: "+rig.Quote(name)+", messages: {to: al@example.com}}, {requests: {}}]").OK(200)
	p.SendJSON(strings.Replace(rig.SendTo("jo@example.com"), `"Hello"`, rig.Quote("\x00\x1b\uffff"+name), 1))
	xml, markdown := filepath.Join(t.TempDir(), "r.xml"), filepath.Join(t.TempDir(), "r.md")
	rig.Exits(t, rig.Command(t, "check", "--url", p.URL, "--report", xml+","+markdown), 1)

	rig.Reply{
		T: t, Status: 200, Body: outside(t, python, "-c", readJUnit, xml),
	}.Is(200, `{"tests":2,"failures":1,"cases":[
		{"name":`+rig.Quote(name)+`,"failures":["got 0, want at least 1"]},{"name":"requests","failures":[]}]}`)

	page := outside(t, "cmark-gfm", "--unsafe", "-e", "table", "-e", "autolink", "-e", "strikethrough", markdown)
	rig.Contains(t, page, "<td>"+html.EscapeString(name)+"</td>")
	rig.Lacks(t, page, "<img", "<code>", "<del>", `href="http`)
}
