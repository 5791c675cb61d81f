//go:build interop

package dashboard_test

import (
	"context"
	"flag"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

var screenshots = flag.String("screenshots", "", "a folder for pictures of every view")

// page is a tab of headless Chromium. Any error in its console fails the test, except one that has `expected`.
type page struct {
	t    *testing.T
	ctx  context.Context
	base string
}

func browse(t *testing.T, base, expected string) *page {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update",
			true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopClock := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, stopTab := chromedp.NewContext(ctx)
	p := &page{t, ctx, base}
	var reading sync.WaitGroup
	t.Cleanup(func() {
		stopTab()
		stopBrowser()
		stopClock()
		reading.Wait()
	})
	p.do(chromedp.EmulateViewport(1366, 768))
	console := chromedp.Console(ctx)
	reading.Go(func() {
		for message, err := range console {
			if err == nil && (message.Type == "error" || message.IsException()) &&
				(expected == "" || !strings.Contains(message.Text, expected)) {
				t.Errorf("in the console: %s", message)
			}
		}
	})
	return p
}

func (p *page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	rig.NoError(p.t, chromedp.Do(p.ctx, steps...))
}

func (p *page) eval(expression string) string {
	p.t.Helper()
	result, err := chromedp.Run(p.ctx,
		chromedp.Evaluate[string]("(async () => String(await ("+expression+")))()", chromedp.EvalAwaitPromise))
	rig.NoError(p.t, err)
	return result
}

// until waits for an expression to be true.
func (p *page) until(condition string) {
	p.t.Helper()
	if shown := p.eval(`new Promise((done) => {
		const end = Date.now() + 30000, check = () => (` + condition +
		`) ? done('') : Date.now() > end
			? done('!' + document.getElementById("main").innerText.slice(0, 600)) : setTimeout(check, 20);
		check();
	})`); shown != "" {
		p.t.Fatalf("never true: %s\nThe page: %s", condition, shown)
	}
}

func (p *page) shows(selector, text string) {
	p.t.Helper()
	p.until(fmt.Sprintf("[...document.querySelectorAll(%s)].some((e) => e.textContent.includes(%s))",
		rig.Quote(selector), rig.Quote(text)))
}

func (p *page) click(selector, text string) {
	p.t.Helper()
	p.until(fmt.Sprintf("(e => e && !e.click())([...document.querySelectorAll(%s)].find((e) "+
		"=> e.textContent.includes(%s) && !e.disabled))", rig.Quote(selector), rig.Quote(text)))
}

func (p *page) fill(selector, value string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`(e => e && (e.value = %s, ['input', 'change'].every((type) => `+
		`e.dispatchEvent(new Event(type)))))(document.querySelector(%s))`, rig.Quote(value), rig.Quote(selector)))
}

func (p *page) open(route string) {
	p.t.Helper()
	p.do(chromedp.Navigate("about:blank"), chromedp.Navigate(p.base+"/_mockmail/#/default/"+route))
	p.shows("#nav [aria-current]", "")
}

func (p *page) look(theme string, width int64) {
	p.do(chromedp.EmulateViewport(width, 768))
	rig.Must(chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: theme}},
	}))
}

func (p *page) picture(name string) {
	if *screenshots != "" {
		p.eval("new Promise((painted) => setTimeout(painted, 400))")
		rig.WriteFile(p.t, filepath.Join(*screenshots, name+".png"),
			string(rig.Must(chromedp.Run(p.ctx, chromedp.CaptureScreenshot()))))
	}
}

func TestInteropDashboardFollowsAMailAndStagesAFailure(t *testing.T) {
	r := rig.Another(t, "")
	hooks, p := r.Hooks(nil), browse(t, r.URL, "")
	p.open("messages")
	p.shows(".items", "No mail yet")
	r.Send("late-bounce@mockmail.test")
	p.click(".item", "late-bounce@mockmail.test")
	p.shows(".timeline .due", "Will bounce")
	p.click("#clock button", "Next step")
	p.shows(".item .badge", "delivered")
	p.click(".detail button", "Open")
	p.shows(".timeline .call", "Callback: open")
	p.fill("#clock input", "10s")
	p.click("#clock button", "Advance")
	p.shows(".item .badge", "bounced")
	p.shows(".timeline li", "550 5.1.1 User unknown")
	p.click(".timeline a", "Callback: bounce")
	p.click("button", "Resend")
	p.shows(".list footer", "of 4")
	r.Get("/callbacks?state=delivered&min=4&wait=30s")
	hooks.Saw("event", "delivery open bounce bounce")

	p.click("#nav a", "Faults")
	p.fill("[name=times]", "1")
	p.click("button", "Add the fault")
	p.shows("#faults li", "No hit yet")
	p.click("#nav a", "Start")
	p.click("button", "Send a sample")
	p.shows("[role=status]", "503")
	p.click("#nav a", "Faults")
	p.shows("#faults li", "Hit once")
	p.click("#nav a", "Requests")
	p.click(".item", "fault")
	p.shows(".detail pre", "curl "+r.URL+"/v1/messages")

	p.click("#clock button", "Resume")
	p.shows("#clock button", "Freeze")
	p.click("button", "New sandbox")
	p.shows("main dd", "sn-")
	p.click("#sandboxes button", "Delete")
	p.shows("main dd", "test-key")
}

func TestInteropDashboardFormMakesEveryKindOfFault(t *testing.T) {
	r := rig.Another(t, "")
	p := browse(t, r.URL, "")
	p.open("faults")
	p.fill("[name=vendor]", "")
	kinds := strings.Split(p.eval("[...document.querySelectorAll('#kind option')].map((o) => o.value)"), ",")
	rig.Equal(t, len(kinds), 29)
	for i, kind := range kinds {
		p.fill("#kind", kind)
		p.click("button", "Add the fault")
		r.Get(fmt.Sprintf("/faults?wait=10s&min=%d", i+1))
	}
}

func TestInteropDashboardEditsTheScenario(t *testing.T) {
	r := rig.Another(t, "", func(o *mockmail.Options) { o.Scenarios = nil })
	p := browse(t, r.URL, "status of 400")
	p.open("scenario")
	p.shows("main", "Only the built-in mailboxes")
	p.fill("textarea", "seed: 1\nfaults: [{stats: 500}]")
	p.click("button", "Apply")
	p.shows("[role=alert]", `Line 2, column 11: unknown key "stats"; did you mean "status"?`)
	p.shows(".editor .bad", "2")
	p.fill("textarea", "faults: [{vendor: qas, status: 500}]")
	p.click("button", "Apply")
	r.Get("/faults?wait=30s")
	p.fill("main select", "demo")
	p.click("button", "Use it")
	p.shows("#nav a", "220")
	id := r.Send("a@example.com")
	p.eval("window.confirm = () => true")
	p.click("button", "Reset the sandbox")
	p.shows("#toast", "is reset")
	r.Control("GET", "/messages/"+id, "").OK(404)
}

func TestInteropDashboardKeepsMarkupInert(t *testing.T) {
	r := rig.Another(t, "")
	spy := rig.Listen(t, nil)
	markup := `<img src=x onerror="top.pwned=1"><script>top.pwned=1</script>`
	body := markup + `<img src="` + spy.URL + `"><link rel=stylesheet href="` +
		spy.URL + `"><p style="background:url(` + spy.URL + `)">Hello</p>`
	const address, fileName = `"<img src=x onerror=top.pwned=1>"@example.com`, `<img src=x onerror=top.pwned=1>.csv`
	id := r.SendJSON(`{"subject":` + rig.Quote(markup) + `,"fromAddress":"a@example.com","content":` +
		rig.Quote(body) + `,` + rig.Quote(markup) + `:1,"recipients":[{"address":` + rig.Quote(address) + `}]}`)
	composed := r.Compose(rig.ZipOf("a.html", body, fileName, "x"), `"a.html"`).At("0.messageId")
	r.Control("PUT", "/qas/files/incoming/"+url.PathEscape(fileName), markup)
	r.Post(`{"event":"read","messageId":`+rig.Quote(markup)+`,`+rig.Quote(markup)+`:1}`,
		`{"event":`+rig.Quote(markup)+`}`)
	r.Advance("1s")

	p := browse(t, r.URL, "")
	for route, text := range map[string]string{
		"messages/" + id: markup, "messages/" + id + "?tab=source": address,
		"messages/" + url.PathEscape(composed) + "?tab=attachments": fileName,
		"requests/1": "onerror", "findings": "onerror", "qas": fileName, "everest": markup,
	} {
		p.open(route)
		p.shows("main", text)
		rig.Equal(t,
			p.eval("document.querySelectorAll('main img, main script').length + ' ' + window.pwned"), "0 undefined")
	}
	p.open("messages/" + id)
	p.until("document.querySelector('iframe')?.sandbox.contains('allow-scripts') === false && " +
		"performance.getEntriesByType('resource').some((e) => e.name.includes('/preview'))")
	p.do(chromedp.Navigate(r.URL + "/_mockmail/v1/sandboxes/default/messages/" + id + "/preview"))
	rig.Equal(t, len(spy.Got()), 0)
	r.Message(id).Lists("timeline", "do", "deliver")
}

func TestInteropDashboardWorksByKeyboardWithManyMessagesAndAToken(t *testing.T) {
	r := rig.Another(t, "history: [{vendor: surenotify, count: 50000}]", func(o *mockmail.Options) {
		o.Token = "secret"
	})
	p := browse(t, strings.Replace(r.URL, "//", "//qa:secret@", 1), "")
	p.open("messages")
	p.shows(".list footer", "1–50 of 50,000")
	p.do(chromedp.Focus(chromedp.CSS(".item")), chromedp.KeyEvent(kb.ArrowDown+kb.ArrowDown))
	p.until("document.activeElement.matches('.item:nth-child(3)[aria-current]')")
	p.do(chromedp.SendKeys(chromedp.CSS("[type=search]"), "late-bounce"))
	p.until("location.hash.includes('q=late-bounce') && " +
		"[...document.querySelectorAll('.item')].every((e) => e.textContent.includes('late-bounce'))")
	p.click("button", "Older")
	p.shows(".list footer", "51–100")
}

// inEveryView fills a sandbox, and calls check on each of its views in both themes and widths.
func inEveryView(t *testing.T, check func(p *page, name, theme string)) {
	r := rig.Another(t, `
faults: [{vendor: sp247, operation: status, skip: 2, times: 3, status: 503}]
phases: [{name: calm, for: 10s}, {name: rough, for: 1h, faults: [{vendor: everest, status: 503}]}]
expect:
  - {name: Jo is welcomed, messages: {to: jo@example.com, subject: Welcome}}
  - {name: some mail bounces, messages: {state: bounced}}`, rig.Shipped("demo"))
	r.Hooks(func(n int, _ rig.Reply) int { return map[bool]int{true: 500, false: 200}[n == 2] })
	r.Control("PUT", "/qas/files/incoming/customers.csv",
		rig.SmallCSV+"jo@gmial.com\r\nb@example.com\r\nslow@mockmail.test\r\n")
	r.Control("PUT", "/qas/files/incoming/export.csv", "name;email\r\n")
	r.Post("{"+rig.CreatedFields+"}", `{"event":"read","messageId":"m1","deviceIp":"192.0.2.1"}`, `{"event":"opened"}`)
	r.Surenotify("POST", "/v1/message", "")
	r.Mail("stuck@mockmail.test")
	r.Queue("full@mockmail.test")
	id := r.SendJSON(`{"subject":"Confirm your address, {{name}}",` +
		`"fromName":"Example Shop","fromAddress":"shop@example.com","content":` + rig.Quote(
		`<body style="font-family:sans-serif;margin:28px"><h2>Welcome, `+
			`{{name}}</h2><p>One more step and your account is ready.</p><p style="margin-top:28px">`+
			`<a href="https://example.com/confirm" style="background:#2c5fd0;color:#fff;padding:10px `+
			`18px;border-radius:6px;text-decoration:none">Confirm my address</a></p></body>`) +
		`,"recipients":[{"address":"reader@fans.example","variables":{"name":"reader"}}]}`)
	r.Advance("20s")
	r.Control("PUT", "/qas/files/incoming/leads.csv", rig.SmallCSV)

	p := browse(t, r.URL, "")
	for _, view := range [][2]string{
		{"overview", "Jo is welcomed"},
		{"start", "test-key"}, {"messages", "of 225"}, {"messages/" + id, "Will be clicked"},
		{"requests", "Older"}, {"requests/12", "Repeat it"}, {"callbacks", "Older"}, {"callbacks/3", "Attempt"},
		{"findings", "everest-discard"}, {"qas", "semicolons"},
		{"everest", "from the cache"}, {"faults", "after letting 2 pass"}, {"scenario", "In force"},
	} {
		p.open(view[0])
		p.shows("main", view[1])
		name, _, isItem := strings.Cut(view[0], "/")
		if isItem {
			name += "-open"
		}
		p.inEveryLook(name, check)
	}
	p.open("overview")
	p.click("summary", "The numbers")
	p.click("#clock .unfold", "")
	p.click("[popovertarget=menu]", "")
	p.inEveryLook("unfolded", check)
}

func (p *page) inEveryLook(name string, check func(p *page, name, theme string)) {
	for _, width := range []int64{1440, 390} {
		for _, theme := range []string{"light", "dark"} {
			p.look(theme, width)
			check(p, fmt.Sprintf("%s-%s-%d", name, theme, width), theme)
		}
	}
}

func TestInteropDashboardFitsLaptopAndPhone(t *testing.T) {
	inEveryView(t, func(p *page, name, theme string) {
		p.picture(name)
		rig.Equal(t, name+p.eval("document.documentElement.scrollWidth "+
			"<= innerWidth && main.scrollWidth <= main.clientWidth"), name+"true")
		rig.Equal(t, p.eval("getComputedStyle(document.body).backgroundColor"),
			map[string]string{"light": "rgb(245, 246, 248)", "dark": "rgb(18, 21, 27)"}[theme])
	})
}

func TestInteropABrowserPageQueriesQAS(t *testing.T) {
	r := rig.Another(t, "")
	site := rig.Listen(t, nil)
	p := browse(t, r.URL, "")
	p.do(chromedp.Navigate(strings.Replace(site.URL, "127.0.0.1", "localhost", 1)))
	query := r.URL + "/v2/validity/bounce@mockmail.test?timeout=5"
	rig.Equal(t, p.eval("fetch('"+query+"').then((r) => r.json()).then((v) => v.result)"), "undeliverable")
	rig.Equal(t, p.eval(`new Promise((done) => {
		window.got = (v) => done(v.result);
		document.head.append(Object.assign(document.createElement('script'), {src: '`+query+`&callback=got'}));
	})`), "undeliverable")
}
