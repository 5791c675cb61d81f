package engine_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// fates sends n mails, and has an x for each that is to bounce and a dot for the others.
func fates(r *rig.Rig, n int, to string) (all string) {
	for range n {
		if slices.Contains(r.Message(r.Send(to)).Each("due", "do"), "bounce") {
			all += "x"
		} else {
			all += "."
		}
	}
	return all
}

// sendAbout sends one mail through each sending vendor.
func sendAbout(r *rig.Rig, subject string) {
	r.SendJSON(strings.Replace(rig.SendTo("jo@example.com"), "Hello", subject, 1))
	r.LinkSend(strings.Replace(rig.LinkItem("jo@example.com", "r"), "This is my test mail", subject, 1)).OK(200)
	rig.NoError(r.T, r.TryMail(r.Login.EevidEmail, "Subject: "+subject+"\r\n\r\nHello\r\n", "jo@example.com"))
}

func TestAMailboxCountsItsTurnsAsAFaultDoes(t *testing.T) {
	r := rig.Start(t, "")
	for conditions, want := range map[string]string{
		"skip: 2, times: 1": "..x...", "every: 3": "..x..x", "times: 2": "xx....", "skip: 1, every: 2": "..x.x.",
		"probability: 0": "......", "probability: 1": "xxxxxx", "from: 1s": "......", "until: 1s": "xxxxxx",
		"account: first": "xxxxxx", "account: nobody": "......", "sender: SHOP@*": "xxxxxx", "subject: Hell": "......",
	} {
		box := r.Sandbox("mailboxes: [{match: jo@example.com, like: bounce, " + conditions + "}]")
		rig.Equal(t, fates(box, 1, "other@example.com"), ".")
		rig.Equal(t, conditions+fates(box, 6, "Jo+tag@example.com"), conditions+want)
	}
}

func TestAMailboxThatDoesNotApplyIsPassedOverAndAMessageNamesTheOneThatDid(t *testing.T) {
	r := rig.Start(t, `mailboxes:
  - {name: second, match: "*@example.com", skip: 1, times: 1, like: full}
  - {match: jo@example.com, times: 2, like: complaint}`)
	for range 4 {
		r.Send("jo@example.com")
	}
	r.Send("bounce@mockmail.test")
	r.Get("/messages").Lists("items", "rule.match", "bounce@mockmail.test  jo@example.com *@example.com jo@example.com")
	r.Get("/messages?rule=second").Has(`{"items":[{"rule":{"id":"1","name":"second"}}]}`)
	r.Get("/mailboxes").Lists("items", "hits", "1 2").Lists("items", "seen", "4 3")
	r.Get("/messages?step=complain").Has(`{"total":0}`)
	r.Advance("1m")
	r.Get("/messages?step=complain").Lists("items", "rule.id", "2 2")
	rig.Contains(t, r.Control("GET", "/messages?step=complaint", "").OK(400).At("detail"), `did you mean "complain"`)
}

func TestConditionsMeanTheSameAtEverySender(t *testing.T) {
	r := rig.Start(t, "")
	for conditions, want := range map[string]string{
		`subject: "*INVOICE*"`: "eevid sp247 surenotify", `subject: "*invoice*", vendor: link`: "sp247",
		`subject: "*", vendor: eevidence, from: 0s`: "eevid eevid", `sender: "noreply@*", subject: "Your*"`: "sp247",
	} {
		box := r.Sandbox(`mailboxes: [{match: "*", like: blocked, ` + conditions + "}]")
		sendAbout(box, "Your invoice 7")
		sendAbout(box, "Welcome")
		box.Advance("1s")
		box.Get("/messages?state=bounced").Lists("items", "vendor", want)
	}
}

func TestAFaultSeesTheAccountTheSenderAndTheSubject(t *testing.T) {
	r := rig.Start(t, `faults:
  - {subject: "*invoice*", delay: 1ms}
  - {smtp: data, subject: "*invoice*", delay: 1ms}
  - {sender: "shop@*", delay: 1ms}
  - {account: test, vendor: link, delay: 1ms}
  - {callback: duplicate, subject: welcome, account: first, vendor: surenotify}
  - {smtp: mail, sender: sender@example.com, account: sender@example.com, delay: 1ms}`)
	r.Hooks(nil)
	sendAbout(r, "Your invoice")
	sendAbout(r, "Welcome")
	r.SendJSON(`{"subject":"{{what}}","fromAddress":"a@example.com","content":"c",` +
		`"recipients":[{"address":"jo@example.com","variables":{"what":"An invoice"}}]}`)
	r.Advance("1s")
	r.Get("/faults").Lists("items", "hits", "2 1 2 2 1 3")
}

func TestChancesComeFromTheSeedAndNoOtherRuleShiftsThem(t *testing.T) {
	r := rig.Start(t, "")
	const fifth = `{match: "*", probability: 0.2, like: bounce}`
	first := fates(r.Sandbox("{seed: 1, mailboxes: ["+fifth+"]}"), 200, "jo@example.com")
	if n := strings.Count(first, "x"); n < 25 || n > 55 {
		t.Fatalf("%d of 200 bounce", n)
	}
	crowded := r.Sandbox("{seed: 1, faults: [{probability: 0.5, delay: 1us}], mailboxes: [" + fifth + "]}")
	rig.Equal(t, fates(crowded, 200, "jo@example.com"), first)
	crowded.Control("POST", "/reset", "").OK(200)
	rig.Equal(t, fates(crowded, 40, "jo@example.com"), first[:40])
	rig.Lacks(t, fates(r.Sandbox("{seed: 2, mailboxes: ["+fifth+"]}"), 40, "jo@example.com"), first[:40])
}

func TestAValidationHeedsOnlyAMailboxsVendorAndWindow(t *testing.T) {
	r := rig.Start(t, `mailboxes:
  - {match: a@example.com, times: 1, like: bounce}
  - {match: b@example.com, vendor: surenotify, like: bounce}
  - {match: c@example.com, vendor: qas, from: 1m, until: 2m, like: bounce}`)
	results := func() (all []string) {
		for _, local := range []string{"a", "b", "c"} {
			all = append(all, r.Validate(local+"@example.com").At("result"))
		}
		return all
	}
	rig.Equal(t, results(), []string{"verified", "verified", "verified"})
	r.Advance("1m")
	rig.Equal(t, results(), []string{"verified", "verified", "undeliverable"})
	r.Control("PUT", "/qas/files/incoming/a.csv", "email\r\na@example.com\r\nc@example.com\r\n").OK(201)
	r.Advance("1m")
	rig.Contains(t, r.Get("/qas/files/outgoing/a.csv").Body,
		`"a@example.com","verified"`, `"c@example.com","undeliverable"`)
	rig.Equal(t, results()[2], "verified")
	r.Get("/mailboxes").Lists("items", "hits", "0 0 2")
	rig.Equal(t, fates(r, 2, "a@example.com"), "x.")
}

func TestAHistoryUsesUpNoTurns(t *testing.T) {
	r := rig.Start(t, `{history: [{vendor: surenotify, count: 20}], mailboxes: [{match: "*", times: 1, like: bounce}]}`)
	r.Get("/mailboxes").Has(`{"items":[{"hits":0,"seen":0}]}`)
	rig.Equal(t, fates(r, 2, "jo@example.com"), "x.")
}

func TestMailboxesComeAndGoAtRunTime(t *testing.T) {
	r := rig.Start(t, `mailboxes: [{name: mine, match: "*@example.com", timeline: [{do: deliver}, {do: open}]}]`)
	r.Control("POST", "/mailboxes", `{match: jo@example.com, like: bounce, vendor: link}`).OK(201).
		Has(`{"id":"2","vendor":"sp247","scripted":false,"hits":0}`)
	r.Control("POST", "/mailboxes", `{match: "*", like: bounce, every: 2}`).OK(201)
	rig.Equal(t, fates(r, 4, "jo@example.com"), ".x.x")
	r.Control("DELETE", "/mailboxes/3", "").OK(204)
	r.Control("DELETE", "/mailboxes/3", "").OK(404)
	rig.Equal(t, fates(r, 2, "jo@example.com"), "..")
	r.Control("POST", "/mailboxes", `{match: al@example.org, like: mine}`).Lists("timeline", "do", "deliver open")
	rig.Contains(t, r.Control("POST", "/mailboxes", "match: '*'\nlike: bonce").OK(400).At("detail"),
		`body:2:7: unknown mailbox "bonce"; did you mean "bounce"`)
	r.Control("DELETE", "/mailboxes", "").OK(204)
	rig.Equal(t, fates(r, 1, "bounce@mockmail.test"), "x")
	r.Control("POST", "/reset", "").OK(200)
	r.Get("/mailboxes").Lists("items", "name", "mine")
}

func TestAnInheritedRuleFindsTheSandboxsFirstAccount(t *testing.T) {
	r := rig.Start(t, `{vendors: {link: {username: mine}}, faults: [{vendor: link, account: mine, revoke: true}]}`)
	r.SandboxWith("inherit=true", "").LinkSend(rig.LinkItem("jo@example.com", "r")).OK(401)
}

func TestVendorsHaveTheirOwnNamesToo(t *testing.T) {
	r := rig.Start(t, `
history: [{vendor: eevidence, count: 2}]
vendors: {link: {gates: {mine: {}}}}
mailboxes: [{match: jo@example.com, timeline: [{do: bounce, vendors: {link: {code: 1007}}}]}]
expect: [{messages: {vendor: link}}]`)
	r.Queue("jo@example.com")
	r.LinkStatus("jo@example.com").Has(`{"resultCode":1007}`)
	r.Get("").Has(`{"credentials":{"sp247":{"gate_ids":["htvbcrfX","mine"]}}}`)
	r.Get("/messages?vendor=eevidence").Lists("items", "vendor", "eevid eevid")
	r.Get("/verdict").Has(`{"passed":true}`)
	r.Control("POST", "/samples", `{"vendor":"link"}`).Has(`{"status":200}`)
}

func TestAWrongIncidentIsRefusedAtItsPlace(t *testing.T) {
	r := rig.Start(t, "")
	for scenario, want := range map[string]string{
		"mailboxes: [{match: '*', subjct: a}]": `1:26: unknown key "subjct"; ` +
			`did you mean "subject"?`,
		"mailboxes: [{match: '*', vendor: lnk}]":         `1:34: unknown vendor "lnk"; did you mean "link"?`,
		"mailboxes: [{match: '*', from: 2m, until: 1m}]": "1:43: until must be later than from",
		"vendors: {sp247: {}, link: {}}":                 "1:22: link is another name of sp247",
		"faults: [{vendor: link, reject_recipient: true}]": "1:19: this reject_recipient " +
			"fault cannot happen at sp247",
		"faults: [{vendor: qas, rate_limit: {mails: 1, per: 1s}}]": "1:19: this quota fault cannot happen at qas",
		"faults: [{rate_limit: {mails: 1, requests: 1, per: 1s}}]": "1:31: requests and mails cannot be one limit",
		"faults: [{revoke: true, status: 401}]":                    "1:19: status and revoke cannot be one fault",
		"faults: [{smtp: rcpt, subject: a, delay: 1s}]":            "1:32: subject goes only with",
		"phases: [{name: a}, {name: b}]":                           `1:10: the phase "a" needs a for`,
		"phases: [{name: a, for: 1m}, {name: a}]":                  `1:37: an earlier phase is named "a"`,
		"phases:\n- name: a\n" +
			"  faults: [{operation: snd, status: 500}]": `3:24: unknown operation "snd"; did you mean "send"?`,
		"phases:\n- name: a\n" +
			"  mailboxes: [{match: '*', like: ful}]": `3:34: unknown mailbox "ful"; did you mean "full"?`,
		"expect: [{mesages: {}}]": `1:11: unknown key "mesages"; ` +
			`did you mean "messages"?`,
		"expect: [{messages: {subjct: a}}]": `1:22: unknown filter "subjct"; ` +
			`did you mean "subject"?`,
		"expect: [{messages: {state: bounce}}]": `1:29: unknown state "bounce"; ` +
			`did you mean "bounced"?`,
		"expect: [{requests: {operation: sned}, count: 0}]": `1:33: unknown operation "sned"; ` +
			`did you mean "send"?`,
		"expect: [{findings: {code: bad-reqest}, count: 0}]": `1:28: unknown code "bad-reqest"; ` +
			`did you mean "bad-request"?`,
		"expect: [{messages: {to: ''}}]": "1:22: the filter to is empty",
		"expect: [{count: 1}]":           "1:10: this expectation counts nothing",
		"expect: [{messages: {}, requests: {}}]": "1:25: messages " +
			"and requests cannot be one expectation",
		"expect: [{messages: {}, min: 2, max: 1}]":   "1:38: max must not be less than min",
		"expect: [{messages: {}, count: 1, max: 1}]": "1:32: count goes with neither min nor max",
	} {
		rig.Contains(t, r.Control("PUT", "/scenario", scenario).OK(400).At("detail"), "body:"+want)
	}
}

func TestOnlyAddedMailboxesCountAgainstTheirLimit(t *testing.T) {
	r := rig.Start(t, "mailboxes: [{match: jo@example.com, like: full}]")
	for range 1000 {
		r.Control("POST", "/mailboxes", "{match: al@example.com, like: full}").OK(201)
	}
	rig.Contains(t, r.Control("POST", "/mailboxes", "{match: al@example.com}").OK(429).At("detail"), "at most 1000")
}
