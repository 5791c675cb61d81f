//go:build interop

package dashboard_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const shownMail = "document.querySelector('iframe')?.contentDocument"

// shop is a site that a mail refers to. It tells of each request, and its pages tell whether they have an opener.
func shop(t *testing.T) (base string, visits chan string) {
	visits = make(chan string, 100)
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/logo" {
			w.Header().Set("Content-Type", "image/svg+xml")
			fmt.Fprint(w, `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"/>`)
		} else {
			fmt.Fprint(w, `<!doctype html><link rel=icon href="data:,">`+
				`<script>fetch('/opener-' + opener, {referrerPolicy: 'no-referrer'})</script>`)
		}
		visits <- r.URL.RequestURI() + r.Referer()
	}))
	t.Cleanup(site.Close)
	return site.URL, visits
}

func (p *page) visited(visits chan string, paths ...string) {
	p.t.Helper()
	for _, path := range paths {
		select {
		case got := <-visits:
			rig.Equal(p.t, got, path)
		case <-p.ctx.Done():
			p.t.Fatalf("nobody came to %s", path)
		}
	}
}

// press uses the mouse on an element of the page or of the mail, since only a user may open a tab.
func (p *page) press(element string) {
	p.t.Helper()
	p.until(shownMail + "?.readyState === 'complete' && " + element)
	middle := func(edge, extent string) float64 {
		return rig.Must(strconv.ParseFloat(p.eval(fmt.Sprintf(`((e) => {
			e.scrollIntoView({block: 'nearest'});
			const box = e.getClientRects()[0], frame = e.ownerDocument.defaultView.frameElement;
			return (frame?.getBoundingClientRect().%[2]s ?? 0) + box.%[2]s + box.%[3]s / 2;
		})(%[1]s)`, element, edge, extent)), 64))
	}
	p.do(chromedp.MouseClickXY(middle("x", "width"), middle("y", "height")))
}

func linkMail(r *rig.Rig, html string, fields ...string) string {
	return r.Compose(rig.ZipOf("a.html", html), `"a.html"`, fields...).At("0.messageId")
}

func TestInteropDashboardFollowsALinkAndRecordsTheClick(t *testing.T) {
	r := rig.Another(t, "")
	site, visits := shop(t)
	html := `<meta http-equiv=refresh content="0;url=` + site + `/away"><script>top.pwned=1</script>` +
		`<p><a href="` + site + `/help">Help</a> <a id=go target=_top href="` + site + `/confirm?a=1&amp;b=2">Go</a>`
	tracked := r.SendJSON(`{"subject":"Hi","fromAddress":"a@example.com","content":` + rig.Quote(html) +
		`,"recipients":[{"address":"jo@example.com"}]}`)
	rig.NoError(t, r.TryMail(r.Login.EevidEmail,
		"Subject: Plain\r\n\r\nGo to "+site+"/plain.\r\n", "jo@example.com"))
	plain := r.Get("/messages?subject=Plain").At("items.0.id")

	for _, c := range []struct{ id, link, target, steps string }{
		{tracked, shownMail + ".getElementById('go')", "/confirm?a=1&b=2", "deliver click"},
		{tracked, "document.querySelector('.links a')", "/help", "deliver click click"},
		{linkMail(r, html), shownMail + ".getElementById('go')", "/confirm?a=1&b=2", "deliver click"},
		{plain, shownMail + ".links[0]", "/plain", "deliver click"},
	} {
		t.Run(c.target, func(t *testing.T) {
			p := browse(t, r.URL, "")
			p.open("messages/" + url.PathEscape(c.id))
			p.shows(".links a", site+c.target)
			p.press(c.link)
			p.visited(visits, c.target, "/opener-null")
			p.shows("#toast", "The click is recorded")
			r.In(t).Message(c.id).Lists("timeline", "do", c.steps)
			rig.Equal(t, p.eval("window.pwned + "+shownMail+".location.search"), "undefined?links=true")
		})
	}
	rig.Equal(t, r.Message(tracked).At("timeline.1.url"), site+"/confirm?a=1&b=2")
	rig.Equal(t, len(visits), 0)
}

func TestInteropDashboardLoadsRemoteImagesForOneMailAndRecordsNoOpen(t *testing.T) {
	r := rig.Another(t, "")
	site, visits := shop(t)
	html, tracked := `<img src="`+site+`/logo">`, `"customParameters":{"baseLinkUrl":"`+r.URL+`"}`
	first, second := linkMail(r, html, tracked), linkMail(r, html, tracked)
	r.Advance("1s")
	p := browse(t, r.URL, "")
	p.open("messages/" + url.PathEscape(second))
	p.until(shownMail + "?.images[0]?.src === ''")
	rig.Equal(t, len(visits), 0)
	p.click("button", "Load remote images")
	p.until(shownMail + "?.images[0]?.naturalWidth === 40 && " + shownMail + ".readyState === 'complete'")
	p.visited(visits, "/logo")
	p.click(".item:last-child", "")
	p.shows("main dd", first)
	p.shows("button", "Load remote images")
	p.until(shownMail + "?.images[0]?.src === ''")
	r.Get("/messages?step=open").Has(`{"total":0}`)
}

func TestInteropDashboardTourEndsWithAMailThatFitsAndHasACode(t *testing.T) {
	r := rig.Another(t, "")
	p := browse(t, r.URL, "")
	p.do(chromedp.EmulateViewport(1440, 900))
	p.open("start")
	p.picture("mail-start")
	p.click("button", "Take the tour")
	p.shows("#toast", "30 minutes")
	p.click("#nav a", "Messages")
	p.shows(".item:first-child", "Confirm your address")
	p.fill("[name=body]", "VERIFICATION code")
	p.shows(".list footer", "1–1 of 1")
	p.click(".item", "Confirm your address")
	p.shows(".code strong", "482913")
	p.eval("navigator.clipboard.writeText = async (text) => { window.copied = text; }")
	p.click(".code button", "Copy")
	p.until("window.copied === '482913'")

	sheet := shownMail + "?.querySelector('.sheet')?.offsetWidth"
	p.until(sheet + " === 600 && ((page) => page.scrollWidth <= page.clientWidth && " +
		"page.scrollHeight <= page.clientHeight)(" + shownMail + ".documentElement)")
	rig.Equal(t, p.eval("[...document.querySelectorAll('.stage, .detail')]"+
		".every((e) => e.scrollWidth <= e.clientWidth)"+
		" && document.querySelector('.links').offsetLeft > document.querySelector('.stage').offsetLeft + 600"), "true")
	p.picture("mail-desktop")
	rig.Equal(t, p.violations(), "")
	p.click(".widths button", "Phone")
	p.until(sheet + " === 375")
	p.look("dark", 1440)
	p.picture("mail-phone")
	rig.Equal(t, p.violations(), "")

	for step, outcome := range map[string]string{"complaint": "reported as spam", "unsubscribe": "unsubscribed"} {
		p.open("messages?q=" + step)
		p.click(".item", outcome)
		p.shows(".heading .badge:not(.good)", outcome)
		rig.Equal(t, p.eval("document.querySelectorAll('.item .badge.good').length"), "0")
		rig.Equal(t, r.Get("/messages?q="+step).At("items.0.state"), "delivered")
	}
	p.look("light", 390)
	p.open("messages/" + url.PathEscape(r.Get("/messages").At("items.0.id")))
	p.until(sheet + " < 390")
	p.picture("mail-narrow")
	rig.Equal(t, p.violations(), "")
}
