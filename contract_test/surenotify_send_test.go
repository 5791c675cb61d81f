package contract_test

import (
	"fmt"
	"net/mail"
	"strings"
	"testing"
)

const uuid = "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"

func (r *rig) surenotify(method, path, body string) reply {
	r.t.Helper()
	return r.do(method, path, body, "x-api-key", r.login.surenotifyKey)
}

// sendBody is a send whose other fields are as given.
func sendBody(fields string) string {
	return `{"subject":"Hello","fromAddress":"shop@example.com","content":"<a href=\"https://example.com/a\">a</a>",` + fields + `}`
}

func sendTo(to string) string { return sendBody(`"recipients":[{"address":` + quote(to) + `}]`) }

// send returns the message's id.
func (r *rig) send(to string) string {
	r.t.Helper()
	return r.sendJSON(sendTo(to))
}

func (r *rig) sendJSON(body string) string {
	r.t.Helper()
	return r.surenotify("POST", "/v1/messages", body).ok(200).has(`{"failure":{},"success":[{}]}`).at("success.0.id")
}

func (r *rig) trySend(to string) (reply, error) {
	return r.try("POST", "/v1/messages", sendTo(to), "x-api-key", r.login.surenotifyKey)
}

const bobsMail = `{"subject":"系統通知信","fromName":"豹小編","fromAddress":"bao@newsleopard.com",
		"content":"<html><body><a href=\"https://example.com\">Hello</a></body></html>","unsubscribedLink":"https://links.example.com/out",
		"recipients":[{"name":"bob","address":"bob@gmail.com","variables":{"UUID":"1234-56-78-9012"}}]}`

func TestSurenotifySendAnswersWithIDs(t *testing.T) {
	r := start(t, "")
	got := r.surenotify("POST", "/v1/messages", bobsMail).
		is(200, `{"id":"~`+uuid+`","success":[{"id":"~20260105090000-`+uuid+`","address":"bob@gmail.com"}],"failure":{}}`)
	equal(t, got.header.Get("Content-Type"), "application/json")
	r.noFindings()
}

func TestSurenotifyWrongKeyIsForbidden(t *testing.T) {
	r := start(t, "")
	for _, route := range [][2]string{{"POST", "/v1/messages"}, {"GET", "/v1/events"}, {"GET", "/v1/webhook"}, {"PUT", "/v1/domains/example.com"}} {
		for _, headers := range [][]string{nil, {"x-api-key", "TEST-KEY"}, {"Authorization", "Bearer test-key"}} {
			r.do(route[0], route[1], sendTo("a@example.com"), headers...).is(403, `{"message":"Forbidden"}`)
		}
	}
	r.found("bad-credentials", "x-api-key, not in Authorization")
	r.get("/messages").has(`{"total":0}`)
}

func TestSurenotifyUnknownRouteIsMissingToken(t *testing.T) {
	r := start(t, "")
	for _, route := range [][2]string{{"POST", "/v1/message"}, {"GET", "/v1/messages"}, {"POST", "/v1/messages/"}, {"POST", "/v1//messages"}} {
		r.surenotify(route[0], route[1], "").is(403, `{"message":"Missing Authentication Token"}`)
	}
	r.found("unknown-route", "POST /v1/message;", "the nearest is POST /v1/messages")
}

func TestSurenotifyFailsRecipientsOneByOne(t *testing.T) {
	r := start(t, "")
	r.surenotify("POST", "/v1/messages", sendBody(`"recipients":[
		{"address":"alice@yahoo.com.tw","variables":{"gender":"woman"}},
		{"address":"iamnotanemail","variables":{}},
		{"address":"Bob <bob@example.com>"},
		{"address":"用戶@example.com"},
		{"address":"many@gmail.com","variables":{`+repeat(11, `"v%d":"x"`)+`}},
		{"address":"long@gmail.com","variables":{"description":[`+repeat(3, `"`+strings.Repeat("x", 40)+`"`)+`]}}]`)).is(200, `{
		"id":"~.+","success":[{"id":"~.+","address":"alice@yahoo.com.tw"}],
		"failure":{
			"iamnotanemail":"Invalid: address is not a valid email format",
			"Bob <bob@example.com>":"Invalid: address is not a valid email format",
			"用戶@example.com":"Invalid: address is not a valid email format",
			"many@gmail.com":"Invalid: the amount of recipient variables should under 10",
			"long@gmail.com":"Invalid: the value of recipient variables should under 100 characters"}}`)
	r.get("/messages").lists("items", "to", "alice@yahoo.com.tw")
	r.surenotify("POST", "/v1/messages", sendTo("nobody")).ok(200).has(`{"success":[]}`)
}

func TestSurenotifyLimitsPassAtTheBoundary(t *testing.T) {
	r := start(t, "")
	for variables, accepted := range map[string]int{
		repeat(10, `"v%d":"x"`):                     1,
		repeat(11, `"v%d":"x"`):                     0,
		`"v":"` + strings.Repeat("豹", 100) + `"`:    1,
		`"v":"` + strings.Repeat("豹", 101) + `"`:    0,
		`"v":"` + strings.Repeat(`\n`, 100) + `"`:   1,
		`"v":"` + strings.Repeat("x", 101) + `"`:    0,
		`"v":[ "` + strings.Repeat("x", 96) + `" ]`: 1,
		`"v":["` + strings.Repeat("x", 97) + `"]`:   0,
	} {
		got := r.surenotify("POST", "/v1/messages", sendBody(`"recipients":[{"address":"a@example.com","variables":{`+variables+`}}]`))
		equal(t, len(got.each("success", "id")), accepted)
	}
	many := func(n int) reply {
		return r.surenotify("POST", "/v1/messages", sendBody(`"recipients":[`+repeat(n, `{"address":"r%d@example.com"}`)+`]`))
	}
	equal(t, len(many(100).ok(200).each("success", "id")), 100)
	many(101).is(400, `{"errors":"~.*100.*"}`)
}

func TestSurenotifyRefusesBadSends(t *testing.T) {
	r := start(t, "")
	good := sendTo("a@example.com")
	for body, cause := range map[string]string{
		`{"subject":`: "not JSON",
		"":            "empty",
		`[]`:          "an object",
		strings.Replace(good, `"subject":"Hello",`, "", 1):        "subject is required",
		strings.Replace(good, `"content"`, `"html"`, 1):           "content is required",
		strings.Replace(good, "fromAddress", "fromaddress", 1):    "fromAddress is required",
		strings.Replace(good, "shop@example.com", "shop", 1):      "fromAddress is not",
		strings.Replace(good, `"Hello"`, "7", 1):                  "subject has a JSON number",
		strings.Replace(good, "Hello", "\xe9", 1):                 "not UTF-8",
		sendBody(`"recipients":[]`):                               "recipients is required",
		sendBody(`"recipients":[{"name":"a"}]`):                   "address is required",
		sendBody(`"recipients":[{"address":"a","variables":[]}]`): "variables has a JSON array",
	} {
		r.surenotify("POST", "/v1/messages", body).is(400, `{"errors":"~.*`+cause+`.*"}`)
	}
	r.found("unknown-field", `"fromaddress"`, `did you mean "fromAddress"`)
	r.get("/messages").has(`{"total":0}`)
}

func TestSurenotifyIgnoresUnknownFields(t *testing.T) {
	r := start(t, "")
	r.sendJSON(sendBody(`"cc":["c@example.com"],"recipients":[{"address":"a@example.com","varaibles":{}}]`))
	r.found("unknown-field", `"cc"`)
	r.found("unknown-field", `"recipients.varaibles"`, `did you mean "variables"`)
	r.do("POST", "/v1/messages", sendTo("a@example.com"), "x-api-key", "test-key", "Content-Type", "text/plain").ok(200)
	r.found("unexpected-content-type", "text/plain")
}

func TestSurenotifyFillsInVariables(t *testing.T) {
	r := start(t, "")
	id := r.sendJSON(`{"subject":"{{nickname}}, 快來開通","fromAddress":"a@example.com","unsubscribedLink":"https://example.com/out?who={{account}}",
		"content":"<h2>{{account}} 你好 {{n}} {{nested}}</h2><a href=\"https://example.com/{{path}}?id={{nickname}}&signature={{signature}}#{{path}}\">x</a><a href='{{url}}'>y</a><a href='{{url}}\n&s={{path}}'>z</a>",
		"recipients":[{"address":"alice@hotmail.com","variables":{"nickname":"A lice","account":"alice@hotmail.com","n":7,"nested":"{{n}}",
			"path":"a/b","signature":"YWxpY2VAaG90bWFpbC5jb20=","url":"https://example.org/?a=b&c=d"}}]}`)
	r.message(id).has(`{"subject":"A lice, 快來開通","html":"~<h2>alice@hotmail.com 你好 7 \\{\\{n\\}\\}</h2>.*","link_targets":[
		"https://example.com/a/b?id=A%20lice&signature=YWxpY2VAaG90bWFpbC5jb20%3D#a/b","https://example.org/?a=b&c=d",
		"https://example.org/?a=b&c=d&s=a%2Fb"]}`)
	equal(t, readMail(t, r.source(id)).header.Get("List-Unsubscribe"), "<https://example.com/out?who=alice%40hotmail.com>")
	r.noFindings()
}

func TestSurenotifyLeavesAnUnknownVariableAsTyped(t *testing.T) {
	r := start(t, "")
	id := r.sendJSON(`{"subject":"Hi {{name}}","fromAddress":"a@example.com","content":"{{ code }}","recipients":[{"address":"b@example.com","variables":{"code":"1"}}]}`)
	r.message(id).has(`{"subject":"Hi {{name}}","html":"~\\{\\{ code \\}\\}.*"}`)
	r.found("unresolved-variable", "b@example.com", "{{name}}, {{ code }}")
}

func TestSurenotifyMailIsValidMIME(t *testing.T) {
	r := start(t, "")
	m := readMail(t, r.source(r.sendJSON(bobsMail)))
	equal(t, m.party("From"), mail.Address{Name: "豹小編", Address: "bao@newsleopard.com"})
	equal(t, m.party("To"), mail.Address{Name: "bob", Address: "bob@gmail.com"})
	equal(t, m.subject(), "系統通知信")
	equal(t, m.header.Get("List-Unsubscribe"), "<https://links.example.com/out>")
	equal(t, m.header.Get("Date"), "Mon, 05 Jan 2026 09:00:00 +0000")
	equal(t, m.structure, "text/html")

	for _, subject := range []string{strings.Repeat("x", 3000), strings.Repeat("長 ", 900), "=?utf-8?q?not_encoded?=", " two  spaces "} {
		body := strings.Replace(sendTo("a@example.com"), `"Hello"`, quote(subject), 1)
		equal(t, readMail(t, r.source(r.sendJSON(body))).subject(), subject)
	}
}

func TestSurenotifyFromNameDefaultsToTheLocalPart(t *testing.T) {
	r := start(t, "")
	equal(t, readMail(t, r.source(r.send("a@example.com"))).party("From").Name, "shop")
	r.surenotify("GET", "/v1/events", "").has(`{"logs":[{"mail":{"from":"shop <shop@example.com>","to":"a@example.com","variables":{}}}]}`)
}

func TestSurenotifyLineBreaksNeverBecomeHeaders(t *testing.T) {
	r := start(t, "")
	const attack = `"x\r\nBcc: spy@example.com\r\n\r\nbody"`
	m := readMail(t, r.source(r.sendJSON(fmt.Sprintf(`{"subject":"{{v}}","fromName":%[1]s,"fromAddress":"a@example.com","content":"c","unsubscribedLink":%[1]s,
		"recipients":[{"name":%[1]s,"address":"b@example.com","variables":{"v":%[1]s}}]}`, attack))))
	equal(t, m.header.Get("Bcc"), "")
	equal(t, m.subject(), "x Bcc: spy@example.com  body")
	equal(t, m.party("To").Address, "b@example.com")
	r.found("line-break-in-header", "subject")
	r.found("bad-unsubscribe-link")
}

func TestSurenotifyTracksRealClicksAndOpens(t *testing.T) {
	r := start(t, "")
	hooks := r.hooks(nil)
	id := r.sendJSON(`{"subject":"s","fromAddress":"a@example.com","recipients":[{"address":"b@example.com"}],
		"content":"<body><a href=\"mailto:x@example.com\">m</a><a href=\"https://example.com/1\">1</a><A HREF=\"https://example.com/2?a=1&amp;b=豹\">2</A></body>"}`)
	m := r.message(id)
	lacks(t, m.at("html"), "example.com/1", "example.com/2")
	contains(t, m.at("html"), "mailto:x@example.com", `width="1" height="1" alt=""></body>`)

	clicked := r.do("GET", m.at("links.1")+"?url=https://evil.example/", "", "User-Agent", "Reader/1").ok(302)
	equal(t, clicked.header.Get("Location"), "https://example.com/2?a=1&b=%E8%B1%B9")
	_, pixel, _ := strings.Cut(m.at("html"), `<img src="`)
	pixel, _, _ = strings.Cut(pixel, `"`)
	equal(t, r.do("GET", pixel, "").ok(200).header.Get("Content-Type"), "image/gif")
	r.do("HEAD", m.at("links.0"), "").ok(302)
	r.do("GET", strings.TrimSuffix(m.at("links.1"), "1")+"2", "").ok(404)

	r.advance("0s")
	hooks.saw("event", "delivery click open")
	hooks.got()[1].has(`{"click":{"sort":"1","link_url":"https://example.com/2?a=1&b=豹","client_headers":"~\\{.*User-Agent=Reader/1\\}"}}`)
}

func TestSurenotifyReportsNoClickWithoutALink(t *testing.T) {
	r := start(t, "")
	hooks := r.hooks(nil)
	r.sendJSON(`{"subject":"s","fromAddress":"a@example.com","content":"no link","recipients":[{"address":"click@mockmail.test"}]}`)
	r.advance("1m")
	hooks.saw("event", "delivery open")
	r.found("click-without-link", "click@mockmail.test")
}

func TestSurenotifyAccountsAreApart(t *testing.T) {
	r := start(t, "vendors: {surenotify: {accounts: [{api_key: second}]}, sp247: {username: second}}")
	hooks, id := r.hooks(nil), r.send("a@example.com")
	r.surenotify("POST", "/v1/domains/example.com", "").ok(200)
	r.login.surenotifyKey = "second"
	r.login.linkUser = "second" // the same name at another vendor
	r.queue("a@example.com")
	for _, query := range []string{"", "?id=" + id, "?recipient=a@example.com"} {
		r.surenotify("GET", "/v1/events"+query, "").is(200, `{"logs":[]}`)
	}
	r.surenotify("GET", "/v1/webhooks", "").is(200, `[]`)
	r.surenotify("DELETE", "/v1/domains/example.com", "").ok(500)
	r.send("b@example.com")
	r.advance("1s")
	hooks.saw("mail.id", id)
}
