//go:build interop

package dashboard_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// visit loads the page afresh at a fragment.
func (p *page) visit(fragment string) {
	p.t.Helper()
	p.do(chromedp.Navigate("about:blank"), chromedp.Navigate(p.base+"/_mockmail/"+fragment))
}

func TestInteropTheFirstPageIsTheOverviewOnceThereIsTraffic(t *testing.T) {
	r := rig.Another(t, "")
	box, p := r.Sandbox(""), browse(t, r.URL, "")
	p.visit("")
	p.shows("#nav [aria-current]", "Start")
	r.Send("jo@example.com")
	p.shows("#nav a", "Messages1")
	p.shows("#nav [aria-current]", "Start")
	p.visit("#/")
	p.shows("#nav [aria-current]", "Overview")
	p.visit("#/" + box.ID())
	p.shows("#nav [aria-current]", "Start")
	box.Send("jo@example.com")
	p.visit("#/" + box.ID())
	p.shows("main .heading", box.ID())
	rig.Equal(t, p.eval("[...nav.children].every((a) => a.querySelector('svg path').getTotalLength() > 0)"), "true")
}

func TestInteropTheOverviewFollowsAnIncident(t *testing.T) {
	r := rig.Another(t, `
phases:
  - {name: calm, for: 5m}
  - {name: <b>outage, for: 10m, faults: [{name: down, vendor: sp247, status: 503}]}
  - {name: after}
expect: [{name: Jo gets mail, messages: {to: jo@example.com}}]`)
	p := browse(t, r.URL, "")
	r.Queue("joe@example.com")
	p.open("overview")
	p.shows(".vendors li", "LINK MobilityWell1 request1 mail")
	p.shows(".vendors li", "SurenotifyNot called")
	p.shows(".band text", "<b>outage")
	p.shows(".band text", "LINK Mobility: down")
	p.shows("#verdict", "0 of 1 check met")
	p.shows(".checks ul li", `The LINK Mobility mail`)
	p.shows(".checks ul li", `to is "joe@example.com", not "jo@example.com"`)
	p.picture("overview-at-the-start")

	r.Advance("6m")
	p.shows(".vendors li", "LINK MobilityFault in force")
	r.LinkSend(rig.LinkItem("jo@example.com", "first")).OK(503)
	p.shows(".vendors li", "LINK MobilityFailing2 requests, 1 failed")
	r.Advance("10m")
	r.Queue("jo@example.com")
	p.shows(".vendors li", "LINK MobilityWell")
	p.shows("#verdict", "Passed")
	rig.Contains(t, p.eval("document.querySelector('.activity').ariaLabel"), "2 succeeded, 1 failed", "1 delivered")
	rig.Equal(t, p.eval("document.querySelectorAll('.column.bad').length"), "1")
	rig.Equal(t, p.eval("document.querySelectorAll('details tbody tr').length"), "3")

	r.AddFault("{vendor: everest, status: 502}")
	p.shows("details li", "502")
	p.shows(".vendors li", "EverestFault in forceIn force: 1 fault")

	p.fill("main select", "5m")
	p.shows(".legend", "1 succeeded0 failed")
	p.click(".vendors a", "3 requests")
	p.shows(".item", "LINK Mobility")
}

func TestInteropTheHeaderIsOneLineAndNamesSandboxesByTheirLabels(t *testing.T) {
	r := rig.Another(t, "")
	label := strings.Repeat("a late bounce suppresses the address > ", 4) + "once"
	box := r.SandboxWith("label="+url.QueryEscape(label), "")
	twin := r.SandboxWith("label=retried", "")
	r.SandboxWith("label=retried", "")
	p := browse(t, r.URL, "")
	p.visit("#/" + box.ID())
	p.until("document.querySelector('#sandboxes option:checked')?.text === " + rig.Quote(label))
	p.shows("#sandboxes option", "retried ("+twin.ID()+")")
	for _, width := range []int64{1440, 1024, 961, 768, 320} {
		p.look("light", width)
		rig.Equal(t, fmt.Sprint(width, p.eval("(e => e.offsetHeight < 56 && e.scrollWidth <= innerWidth)"+
			"(document.querySelector('header'))")), fmt.Sprint(width, "true"))
	}

	const clockShows = "document.querySelector('#clock input').checkVisibility()"
	rig.Equal(t, p.eval(clockShows), "false")
	p.do(chromedp.Focus(chromedp.CSS(".unfold")), chromedp.KeyEvent(kb.Enter))
	p.until(clockShows)
	p.do(chromedp.Focus(chromedp.CSS("[popovertarget=menu]")), chromedp.KeyEvent(kb.Enter))
	p.until("menu.checkVisibility() && menu.getBoundingClientRect().right <= innerWidth")
	p.do(chromedp.KeyEvent(kb.Tab + kb.Enter))
	p.until("!menu.checkVisibility() && document.querySelectorAll('#sandboxes option').length === 5")
}

// Its picture tour-light-1366 is docs/dashboard.png.
func TestInteropTheOverviewShowsTheTourThroughAnIncident(t *testing.T) {
	r := rig.Another(t, `
phases:
  - {name: healthy, for: 8m}
  - {name: degraded, for: 15m, mailboxes: [{name: a fifth bounces, match: "*", probability: 0.2, like: bounce}]}
  - {name: outage, for: 12m, faults: [{name: HTTP is down, vendor: sp247, status: 503}]}
  - {name: recovered, for: 8m}
expect:
  - {name: password resets arrive, messages: {subject: Reset your password, state: delivered}, min: 10}
  - {name: LINK Mobility refuses at most three requests, requests: {vendor: sp247, status: 503}, max: 3}`)
	r.Control("POST", "/samples", `{"tour":true}`).OK(200)
	p := browse(t, r.URL, "")
	p.open("overview")
	p.shows(".vendors li", "LINK MobilityFailing")
	p.shows(".checks li", "The newest of those counted")
	for theme, size := range map[string][2]int64{"light": {1366, 990}, "dark": {390, 1700}} {
		p.look(theme, size[0])
		p.do(chromedp.EmulateViewport(size[0], size[1]))
		p.until(`(e => e.viewBox.baseVal.width === e.clientWidth)(document.querySelector('.activity'))`)
		p.picture(fmt.Sprintf("tour-%s-%d", theme, size[0]))
		rig.Equal(t, p.eval(`[...document.querySelectorAll('.activity text')].filter((text) =>
			(({x, width}) => x < 0 || x + width > text.ownerSVGElement.clientWidth)(text.getBBox())
		).map((text) => text.textContent)`), "")
	}
}
