//go:build interop

package dashboard_test

import (
	"os"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// violations is what axe-core finds wrong with the page under all its default rules, one to a line.
func (p *page) violations() string {
	p.t.Helper()
	if p.eval("'axe' in window") == "false" {
		source, err := os.ReadFile("testdata/node_modules/axe-core/axe.min.js")
		if err != nil {
			p.t.Fatalf("run npm install in testdata: %v", err)
		}
		rig.Must(chromedp.Run(p.ctx, chromedp.Evaluate[bool](string(source)+"\n;true")))
	}
	// A frame holds the user's mail, which is not the dashboard's to mend.
	return p.eval(`axe.run({iframes: false, preload: false, resultTypes: ['violations']}).then(({violations}) =>
		violations.flatMap((v) => v.nodes.map((n) => v.id + ' at ' + n.target + ': ' + n.failureSummary)).join('\n'))`)
}

func TestInteropAxeFindsNoViolationInAnyView(t *testing.T) {
	inEveryView(t, func(p *page, name, _ string) {
		if found := p.violations(); found != "" {
			t.Errorf("%s:\n%s", name, found)
		}
	})
}

func TestInteropAxeFindsNoViolationInAnEmptySandboxUntilOneIsPlanted(t *testing.T) {
	p := browse(t, rig.Another(t, "").URL, "")
	p.open("overview")
	p.shows("#verdict", "Nothing is expected")
	p.shows("main .card:not([hidden]) button", "Take the tour")
	p.picture("overview-empty")
	rig.Equal(t, p.violations(), "")
	p.eval("main.append(document.createElement('input'))")
	rig.Contains(t, p.violations(), "label at ")
}
