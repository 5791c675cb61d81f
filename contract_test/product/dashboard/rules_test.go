//go:build interop

package dashboard_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// submit fills a form's fields, which are name=value, and sends it. A select also takes an option's label.
func (p *page) submit(noun string, fields ...string) {
	p.t.Helper()
	p.until(fmt.Sprintf("(f => f && (f.parentNode.open = true))(document.getElementById('add-%s'))", noun))
	for _, field := range fields {
		name, value, _ := strings.Cut(field, "=")
		selector := fmt.Sprintf(`#add-%s [name="%s"]`, noun, name)
		p.until(fmt.Sprintf(`((e, v) => {
			if (!e) return false;
			const wanted = [...e.options ?? []].find((o) => o.text === v)?.value ?? v;
			e.value = wanted;
			return e.value === wanted && e.dispatchEvent(new Event('change'));
		})(document.querySelector(%s), %s)`, rig.Quote(selector), rig.Quote(value)))
	}
	p.eval("document.getElementById('toast').replaceChildren()")
	p.click("#add-"+noun+" button", "Add the")
}

func (p *page) add(noun string, fields ...string) {
	p.t.Helper()
	p.submit(noun, fields...)
	p.shows("#toast", noun+" is added")
}

// clickLabelled clicks the button whose label for screen readers has a text.
func (p *page) clickLabelled(label string) {
	p.t.Helper()
	p.click(fmt.Sprintf("button[aria-label*=%s]", rig.Quote(label)), "")
}

func (p *page) listsLayers(names string) {
	p.t.Helper()
	p.until("[...document.querySelectorAll('#layers summary')].map((e) => e.textContent.replace(/.*\\//, ''))" +
		".join(' > ') === " + rig.Quote(names))
}

func (p *page) downloadScenario() string {
	p.t.Helper()
	return string(rig.Must(os.ReadFile(p.download("main button", "Download as a scenario", "mockmail-default.yaml"))))
}

func sendWithKey(r *rig.Rig, key string) rig.Reply {
	r.T.Helper()
	return r.Do("POST", "/v1/messages", rig.SendTo("jo@example.com"), "x-api-key", key)
}

func layersFrom(text string) func(*mockmail.Options) {
	return func(o *mockmail.Options) { o.Scenarios, o.ScenarioText = nil, text }
}

func TestInteropAShippedScenarioLiesOverTheUsersOwnAndCanBeUndone(t *testing.T) {
	hooks := rig.Listen(t, nil)
	r := rig.Another(t, "")
	r.Control("PUT", "/scenario?keep=1", `{"layers":[{"name":"mine","source":`+
		rig.Quote("vendors: {surenotify: {api_key: my-key, webhooks: {bounce: '"+hooks.URL+"'}}}")+`}]}`).OK(200)
	p := browse(t, r.URL, "")
	p.open("scenario")
	p.listsLayers("mine > base.yaml")
	p.fill("main select", "bounce-storm")
	p.click("button", "Use it")
	p.listsLayers("bounce-storm > mine > base.yaml")
	p.click("button", "Use it")
	p.shows("#toast", "in force already")
	p.listsLayers("bounce-storm > mine > base.yaml")
	sendWithKey(r, "my-key").OK(200)
	r.Advance("1m")
	hooks.Saw("event", "bounce")

	p.fill("textarea", "faults: [{status: 500}]")
	p.click("button", "Apply")
	p.listsLayers("dashboard editor > bounce-storm > mine > base.yaml")
	p.clickLabelled("Take off: mine")
	p.listsLayers("dashboard editor > bounce-storm > base.yaml")
	for _, left := range []string{"dashboard editor > bounce-storm > ", "bounce-storm > ", ""} {
		p.click("#undo button", "Undo")
		p.listsLayers(left + "mine > base.yaml")
		p.shows("#toast", "Undone")
		p.eval("document.getElementById('toast').replaceChildren()")
	}
	sendWithKey(r, "my-key").OK(200)
	r.Get("/mailboxes").Has(`{"total":0}`)
}

func TestInteropADraftSurvivesAChangeOfViewAndAReload(t *testing.T) {
	const draft = "faults: [{status: 502}] # not applied"
	r := rig.Another(t, "", rig.Shipped("outage"))
	box := r.Sandbox("")
	p := browse(t, r.URL, "")
	holds := func(text string) {
		t.Helper()
		p.until("document.querySelector('textarea')?.value.includes(" + rig.Quote(text) + ")")
	}
	p.open("scenario")
	p.clickLabelled("Edit: outage")
	holds("refuse-login")
	p.fill("textarea", draft)
	p.eval("location.hash = '#/default/faults'")
	p.shows("h1", "Faults")
	p.eval("location.hash = '#/" + box.ID() + "/scenario'")
	holds("slow.example")
	p.eval("location.hash = '#/default/scenario'")
	holds(draft)
	p.open("scenario")
	holds(draft)
	r.Get("/faults").Has(`{"total":3}`)
	p.click("button", "Apply")
	p.listsLayers("outage, edited > base.yaml")
	r.Get("/faults").Lists("items", "status", "502")
}

func TestInteropTheBannerFollowsAnIncident(t *testing.T) {
	r := rig.Another(t, "faults: [{vendor: surenotify, operation: send, from: 15m, until: 25m, status: 503}]")
	p := browse(t, r.URL, "")
	p.open("faults")
	p.shows("#faults li", "comingSurenotify answers 503 to every send, from 09:15 to 09:25.No hit yet")
	rig.Equal(t, p.eval("banner.hidden"), "true")
	p.open("messages")
	r.Advance("16m")
	p.shows("#banner:not([hidden])", "from 09:15 to 09:25.9 min left")
	r.Advance("9m")
	p.until("banner.hidden")
	r.AddFault(`{"times":2,"status":500}`)
	sendWithKey(r, "test-key").OK(500)
	p.click("#banner:not([hidden]) a", "1 hit left")
	p.shows("#faults li:nth-child(1)", "overSurenotify")
	sendWithKey(r, "test-key").OK(500)
	p.shows("#faults li:nth-child(2)", "overEvery vendor answers 500 to every request, twice at most.Hit twice")
	p.until("banner.hidden")

	r.Control("PUT", "/scenario?keep=1&name=incident", "").OK(200)
	r.Advance("16m")
	p.shows("#banner", "Phaseoutage9 min leftFault 1 of 3")
	for _, view := range []string{"faults", "scenario"} {
		p.open(view)
		p.shows("main li", "incident")
		for theme, width := range map[string]int64{"light": 1440, "dark": 390} {
			p.look(theme, width)
			p.until("banner.offsetHeight < 52 && document.documentElement.scrollWidth <= innerWidth")
			p.picture("rules-" + view + "-" + theme)
			rig.Equal(t, p.violations(), "")
		}
	}
}

func TestInteropRulesAreSentences(t *testing.T) {
	r := rig.Another(t, `
faults:
  - {vendor: sp247, account: first, sender: "news@*", subject: "*sale*", skip: 2, times: 3, proxy_error: 502}
  - {vendor: qas, host: api2.qasemail.qas.com, every: 3, probability: 0.5, truncate: true, bytes: 10, delay: 1s}
  - {rate_limit: {mails: 100, per: 1d}}
  - {callback: late, event: bounce, by: 1h30m, probability: 0.07}
  - {sftp: missing-rows, rows: 3, skip: 1, times: 1}
  - {smtp: rcpt, recipient: "*@example.org", reply: 452 Too many}
mailboxes:
  - {name: <b>third</b>, match: jo@example.com, skip: 2, times: 1, like: late-bounce}
  - {match: "*@example.org", validity: disposable, lookup: 2s}`)
	p := browse(t, r.URL, "")
	p.open("faults")
	p.shows("#mailboxes li", "")
	rig.Equal(t, strings.Split(p.eval("[...document.querySelectorAll('.said > :first-child')]"+
		".map((e) => e.textContent).join('\\n')"), "\n"), []string{
		"LINK Mobility answers every request from news@* with the subject “*sale*” of its first account " +
			"with a proxy’s 502 page, after letting 2 pass, 3 times at most.",
		"Experian QAS cuts off its reply to every 3rd request at api2.qasemail.qas.com after 10 bytes, " +
			"with a delay of 1 s, with a chance of 50%.",
		"Every vendor allows each account 100 mails in 1 d and answers 429 to the rest.",
		"Every vendor sends 7% of bounce callbacks 1 h 30 min late.",
		"Experian QAS leaves 3 rows off the output of the 2nd batch.",
		"eEvidence answers “452 Too many” to every SMTP RCPT command to *@example.org.",
		"<b>third</b>: The 3rd mail to jo@example.com is delivered after 1 s, " +
			"then bounces 10 s later (550 5.1.1 User unknown).",
		"Every mail to *@example.org is left to the next mailbox. A validation says “disposable” and takes 2 s.",
	})
}

func TestInteropFormsKeepWhatIsThereAndRemoveWhatTheyMade(t *testing.T) {
	r := rig.Another(t, "{faults: [{name: lifted, status: 503}], vendors: {surenotify: {accounts: [{api_key: mine}]}}}")
	hooks, p := rig.Listen(t, nil), browse(t, r.URL, "status of 400")
	p.open("faults")
	p.clickLabelled("Remove: lifted")
	p.shows("#faults", "Every vendor is well")
	p.submit("phase", "name=calm", "for=soon")
	p.shows("#add-phase [role=alert]", `"soon"`)
	p.add("phase", "for=5m")
	p.add("phase", "name=storm", "for=")
	p.add("fault", "home=In the phase “storm”", "subject=*sale*")
	p.add("mailbox", "home=In the phase “storm”", "name=all bounce")
	p.add("account", "api_key=added")
	p.add("webhook", "vendor=sp247", "url="+hooks.URL)
	p.add("expectation")
	sendWithKey(r, "mine").OK(200)
	p.shows("#expectations li", "metAt least 1 of the messages")
	for theme, width := range map[string]int64{"dark": 1440, "light": 390} {
		p.look(theme, width)
		p.do(chromedp.EmulateViewport(width, 3000))
		p.picture("rules-forms-" + theme)
		rig.Equal(t, p.violations(), "")
	}

	fresh := rig.Another(t, "", layersFrom(p.downloadScenario()))
	fresh.Get("/faults").Has(`{"items":[{"phase":"storm","subject":"*sale*","standing":"coming"}]}`)
	fresh.Advance("5m")
	fresh.Queue("jo@example.com")
	fresh.Advance("1m")
	fresh.Get("/messages").Lists("items", "state", "bounced")
	rig.Equal(t, len(hooks.Got()) > 0, true)

	for _, label := range []string{
		"all bounce", "storm”, from", ": storm", ": calm", "At least", "gate", "added", "mine",
	} {
		p.clickLabelled(label)
		p.until(fmt.Sprintf("!document.querySelector(`button[aria-label*=%s]`)", rig.Quote(label)))
	}
	rig.Lacks(t, r.Get("/scenario").Body, "dashboard forms")
	sendWithKey(r, "added").OK(403)
}

func TestInteropTheAccountFormKeepsEachVendorsOtherAccounts(t *testing.T) {
	r := rig.Another(t, `vendors:
  sp247: {accounts: [{username: mine, password: p, platform_id: P, partner_id: "1", gates: {quiet: {}}}]}
  eevid: {accounts: [{users: [{email: mine@example.com, private_key: mine}]}]}
  qas: {accounts: [{username: mine, password: p, key: mine}]}`)
	before := r.Get("/setup")
	p := browse(t, r.URL, "")
	p.open("faults")
	p.add("account", "vendor=sp247", "username=added", "password=p")
	p.add("account", "vendor=eevid", "email=added@example.com", "private_key=added")
	p.add("account", "vendor=qas", "username=added", "password=p", "key=added")
	p.add("account", "vendor=everest", "integration_key="+strings.Repeat("a", 32))
	p.until("document.querySelectorAll('#accounts li').length === 7")
	for _, vendor := range []string{"sp247", "eevid", "qas"} {
		path := "vendors." + vendor + ".accounts.0"
		rig.Equal(t, r.Get("/setup").Part(path).Body, before.Part(path).Body)
	}
}

func TestInteropTheSixStoriesNeedNoYAML(t *testing.T) {
	hooks := rig.Listen(t, nil)
	sendMany := func(r *rig.Rig, n int) {
		for i := range n {
			r.Send(fmt.Sprintf("reader%d@example.com", i))
		}
		r.Advance("1m")
	}
	bounced := func(r *rig.Rig) []string { return r.Get("/messages?state=bounced").Each("items", "subject") }
	stories := map[string]struct {
		forms  [][]string
		effect func(*testing.T, *rig.Rig)
	}{
		"a fifth bounces": {
			[][]string{{"mailbox", "vendor=surenotify", "until=10m", "probability=0.2", "like=bounce"}},
			func(t *testing.T, r *rig.Rig) {
				sendMany(r, 100)
				during := len(bounced(r))
				rig.Equal(t, during > 8 && during < 35, true)
				r.Advance("9m")
				sendMany(r, 50)
				rig.Equal(t, len(bounced(r)), during)
			},
		},
		"the third mail bounces": {
			[][]string{
				{"mailbox", "match=jo@example.com", "skip=2", "times=1", "like=bounce"},
				{"expectation", "bound=Exactly", "number=3", "where.to=jo@example.com"},
			},
			func(_ *testing.T, r *rig.Rig) {
				for range 3 {
					r.Send("jo@example.com")
				}
				r.Advance("1s")
				r.Get("/messages").Lists("items", "state", "bounced delivered delivered")
				r.Get("/verdict").Has(`{"passed":true}`)
				r.Send("jo@example.com")
				r.Get("/verdict").Has(`{"passed":false}`)
			},
		},
		"invoices are blocked": {
			[][]string{{"mailbox", "subject=*invoice*", "like=blocked"}},
			func(t *testing.T, r *rig.Rig) {
				r.SendJSON(`{"subject":"Invoice 7","fromAddress":"a@example.com","content":"x",` +
					`"recipients":[{"address":"jo@example.com"}]}`)
				sendMany(r, 1)
				rig.Equal(t, bounced(r), []string{"Invoice 7"})
			},
		},
		"two per cent complain": {
			[][]string{
				{"mailbox", "probability=0.02", "like=complaint"},
				{"webhook", "event=complaint", "url=" + hooks.URL},
				{"expectation", "list=findings", "bound=Exactly", "number=0", "where.code=mail-after-bounce"},
			},
			func(t *testing.T, r *rig.Rig) {
				sendMany(r, 300)
				readers := r.Get("/messages?step=complain").Each("items", "to")
				rig.Equal(t, len(readers) > 0 && len(readers) < 16 && len(readers) == len(hooks.Got()), true)
				r.Get("/verdict").Has(`{"passed":true}`)
				r.Send(slices.Min(readers))
				r.Get("/verdict").Has(`{"passed":false}`)
			},
		},
		"a key is revoked": {
			[][]string{
				{"account", "api_key=second-key"},
				{"fault", "kind=Revoke the credentials", "account=first", "from=20m"},
				{"expectation", "where.account=second-key"},
			},
			func(_ *testing.T, r *rig.Rig) {
				sendWithKey(r, "test-key").OK(200)
				r.Advance("20m")
				sendWithKey(r, "test-key").OK(403)
				r.Get("/verdict").Has(`{"passed":false}`)
				sendWithKey(r, "second-key").OK(200)
				r.Get("/verdict").Has(`{"passed":true}`)
			},
		},
		"a quota is used up": {
			[][]string{{"fault", "vendor=Every vendor", "kind=Limit the mails of each account"}},
			func(_ *testing.T, r *rig.Rig) {
				sendMany(r, 100)
				sendWithKey(r, "test-key").OK(429)
				r.Advance("1d")
				sendWithKey(r, "test-key").OK(200)
			},
		},
	}
	tab := browse(t, "", "")
	for name, story := range stories {
		t.Run(name, func(t *testing.T) {
			p := &page{t, tab.ctx, rig.Another(t, "").URL}
			p.open("faults")
			for _, form := range story.forms {
				p.add(form[0], form[1:]...)
			}
			file := p.downloadScenario()
			p.do(chromedp.Navigate("about:blank")) // before its server closes
			story.effect(t, rig.Another(t, "", layersFrom(file)))
		})
	}
}
