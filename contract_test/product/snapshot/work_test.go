package snapshot_test

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// work is something that a user does to a sandbox, and what they see of it.
type work struct {
	name string
	do   func(r *rig.Rig) string
}

func (w work) GoString() string { return w.name }

func seen(got rig.Reply, err error) string {
	if err != nil {
		return "no reply"
	}
	return fmt.Sprint(got.Status, " ", got.Header.Get("Retry-After"), " ", got.Body)
}

func call(method, path, body string) work {
	return work{method + " " + path + " " + body, func(r *rig.Rig) string {
		return seen(r.Try(method, "/_mockmail/v1/sandboxes/"+r.ID()+path, body))
	}}
}

func one[T any](t *rapid.T, choices ...T) T { return rapid.SampledFrom(choices).Draw(t, "choice") }

// The receiver is down at one path, and up at all others.
const down = "/down"

func scenarios(receiver string) []string {
	return []string{
		`{seed: 7, history: [{vendor: eevid, count: 1}, {vendor: sp247, count: 1}, {vendor: surenotify, count: 1}]}`,
		`vendors:
  surenotify: {webhooks: {delivery: "` + receiver + down + `", click: "` + receiver + `", bounce: "` + receiver + `"}}
  sp247: {gates: {htvbcrfX: {url: "` + receiver + `", headers: {X-A: b}}}}
  eevid: {hourly_limit: 2}
  qas: {referer_quota: {requests: 2, per: 1h}}`,
		`mailboxes: [{name: odd, match: jo@*, probability: 0.5, like: click}]
phases:
  - {name: calm, for: 10s, faults: [{callback: late, by: 1h, every: 3}]}
  - {name: rough, for: 1h, faults: [{callback: reorder, probability: 0.5, by: 1h}, {drop: after, every: 3}]}`,
	}
}

var (
	recipients = []string{
		"jo@example.com", "late-bounce@mockmail.test", "click@mockmail.test", "stuck@mockmail.test",
		"greylist@mockmail.test", "bounce@mockmail.test", "slow@mockmail.test",
	}
	faults = []string{
		`{status: 503, probability: 0.3, headers: {Retry-After: "3600"}}`, `{drop: after, times: 1}`,
		`{vendor: surenotify, account: first, recipient: "jo@*", ` +
			`sender: "*@*", subject: "*", rate_limit: {mails: 2, per: 1h}}`,
		`{rate_limit: {requests: 5, per: 1h}, from: 1s, until: 2026-01-05T11:00:00Z}`,
		`{sftp: stall, times: 1, by: 1h}`,
		`{callback: duplicate}`, `{callback: bad-signature}`, `{callback: late, by: 1h}`, `{callback: reorder, by: 1h}`,
		`{callback: drop, skip: 1, times: 1}`,
	}
)

func drawWork(receiver string) *rapid.Generator[work] {
	return rapid.Custom(func(t *rapid.T) work {
		to := one(t, recipients...)
		switch rapid.IntRange(0, 9).Draw(t, "kind") {
		case 0, 1:
			return surenotifyWork(t, to, receiver)
		case 2:
			return linkWork(t, to)
		case 3:
			return eevidWork(t, to)
		case 4:
			return qasWork(t, to)
		case 5:
			return everestWork(t, to)
		case 6:
			return call("POST", "/clock/advance",
				one(t, `{"by":"1s"}`, `{"by":"7s"}`, `{"to_next":true}`, `{"by":"3h"}`))
		case 7:
			return call("POST", "/faults", one(t, faults...))
		case 8:
			return stepWork(t)
		}
		return one(t,
			call("POST", "/webhooks",
				`{"vendor":"`+one(t, "surenotify", "sp247")+`","url":"`+receiver+one(t, "", down)+`"}`),
			call("POST", "/mailboxes", `{match: "*", like: `+one(t, "odd", "full")+`, probability: 0.5}`),
			call("POST", "/callbacks/"+one(t, "1", "2", "5")+"/resend", ""),
			call("DELETE", one(t, "/faults/1", "/faults/2", "/mailboxes/1"), ""),
			call("PUT", "/scenario?keep=9", one(t, scenarios(receiver)...)),
			call("POST", one(t, "/samples", "/samples", "/reset"), `{"vendor":"everest"}`))
	})
}

func surenotifyWork(t *rapid.T, to, receiver string) work {
	send := [3]string{"POST", "/v1/messages", `{"subject":"Hi {{n}}","fromAddress":"a@example.com","fromName":"A",` +
		`"unsubscribedLink":"https://example.com/u","content":"<a href='https://example.com/a'>a</a>","recipients":[` +
		`{"address":"` + to + `","name":"Jo","variables":{"n":1}},{"address":"al@example.com","variables":{"n":"é"}}]}`}
	request := one(t, send, send, send, [3]string{"GET", "/v1/events"}, [3]string{"GET", "/v1/webhooks"},
		[3]string{"POST", "/v1/webhooks", `{"type":3,"url":"` + receiver + down + `"}`},
		[3]string{"DELETE", "/v1/webhooks", `{"type":6}`}, [3]string{"POST", "/v1/messages", "\xff{"},
		[3]string{one(t, "POST", "PUT", "DELETE"), "/v1/domains/example.com"})
	times := one(t, 1, 1, 2) // the second may be a retry, or verify a domain
	return work{fmt.Sprint(request, times), func(r *rig.Rig) (saw string) {
		for _, method := range []string{request[0], strings.Replace(request[0], "DELETE", "PUT", 1)}[:times] {
			if method == "PUT" {
				saw += seen(r.Try("POST", request[1], request[2], "x-api-key", r.Login.SurenotifyKey))
			}
			saw += seen(r.Try(method, request[1], request[2], "x-api-key", r.Login.SurenotifyKey))
		}
		return saw
	}}
}

func linkWork(t *rapid.T, to string) work {
	custom := one(t, `"customParameters":{}`, `"customParameters":{"baseLinkUrl":"https://t.example.com",`+
		`"bounceDomain":"b.example.com","dkim.selector":"s","bounceGateIds":"htvbcrfX"}`)
	archive := rig.ZipOf("a.html", `<img src="b.png"><a href="https://example.com/a">a</a>`,
		"b.png", "\x89PNG", "c.txt", "c")
	request := one(t,
		[3]string{"POST", "/send", "[" + rig.LinkItem(to, "ref", custom,
			`"data":"Subject: Hi\r\nMessage-ID: <a@b>\r\n\r\nhttps://example.com/a\r\n"`) + "]"},
		[3]string{"POST", "/compose", `[{"fromAddress":"a@example.com","toAddress":"` + to + `","refId":"ref",` +
			`"platformId":"EMAILC","platformPartnerId":"11111111111","gateIds":["htvbcrfX"],` + custom +
			`,"content":{"type":"EMAIL","subject":"Hi","data":"` + archive + `"},"bodyDocuments":["a.html"]}]`})
	poll := rapid.Bool().Draw(t, "poll")
	return work{fmt.Sprintf("LINK %s %s %s %v", request[1], to, custom, poll), func(r *rig.Rig) string {
		login := rig.Basic(r.Login.LinkUser, r.Login.LinkPassword)
		saw := seen(r.Try(request[0], "/email/v1"+request[1], request[2], "Authorization", login))
		if poll {
			saw += seen(r.Try("GET", "/email/v1/platform/EMAILC/partner/11111111111/ref/ref",
				"", "Authorization", login))
		}
		return saw
	}}
}

func eevidWork(t *rapid.T, to string) work {
	source := one(t, "", "Subject: \xff\r\nX-eEvid-SourceID: a1\r\nMessage-ID: <a@b>\r\n\r\nHello\r\n",
		"Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n"+
			"Content-Disposition: attachment; filename=a.txt\r\n\r\nA\r\n")
	return work{fmt.Sprintf("eevid %s %q", to, source), func(r *rig.Rig) string {
		if source == "" {
			return seen(r.Try("GET", "/srv/jlist/"+r.Login.EevidKey+"/19700101/21991231/full", ""))
		}
		return fmt.Sprint(r.TryMail(r.Login.EevidEmail, source, to, "al@example.com"))
	}}
}

func qasWork(t *rapid.T, to string) work {
	validate := work{"validate " + to, func(r *rig.Rig) string {
		return seen(r.Try("GET", "/v2/validity/"+to+"?timeout=3", "",
			"Referer", "http://"+r.Get("").At("credentials.qas.referers.0")+"/"))
	}}
	name := one(t, "a.csv", "b%FF.csv")
	return one(t, validate, validate, call("PUT", "/qas/files/incoming/"+name, one(t, rig.SmallCSV, "no header\r\n")),
		call(one(t, "GET", "GET", "DELETE"), "/qas/files/"+one(t, "incoming/", "outgoing/")+name, ""))
}

func everestWork(t *rapid.T, to string) work {
	known := []string{
		`{"event":"created","messageId":"m","to":"` + to + `","subject":"Hi","tags":[],"properties":{"a":1}}`,
		`{"event":"created","messageId":"m","to":"al@example.com","smtpTo":"al@example.com","tags":["t"]}`,
		`{"event":"delivered","messageId":"m","from":"a@example.com","eventTime":1}`,
		`{"event":"read","messageId":"m"}`,
		`{"event":"created","ip":"192.0.2.1","to":"` + to + `","sendTime":0,"attempts":0}`, `{"event":"opened"}`,
	}
	batch := append(slices.Clone(known[:one(t, 0, 4, 5)]), one(t, known...))
	if one(t, false, false, true) { // enough timelines for retention to end some
		batch = append(batch, slices.Repeat([]string{`{"event":"read"}`}, 17)...)
	}
	events := "[" + strings.Join(batch, ",") + "]"
	return work{events, func(r *rig.Rig) string { return seen(r.Try("POST", "/webhooks/"+r.Login.EverestKey, events)) }}
}

func stepWork(t *rapid.T) work {
	step := one(t, "deliver", "open", "click", "complain", "notice", "bounce")
	return work{"step " + step, func(r *rig.Rig) string {
		ids := r.Get("/messages?limit=1").Each("items", "id")
		if len(ids) == 0 {
			return ""
		}
		return call("POST", "/messages/"+url.PathEscape(ids[0])+"/steps", `{"do":"`+step+`"}`).do(r)
	}}
}
