package surenotify_test

import (
	"fmt"
	"net/mail"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestSurenotifySendAnswersWithIDs(t *testing.T) {
	r := rig.Start(t, "")
	got := r.Surenotify("POST", "/v1/messages", rig.BobsMail).
		Is(200, `{"id":"~`+rig.UUID+`","success":[{"id":"~20260105090000-`+
			rig.UUID+`","address":"bob@gmail.com"}],"failure":{}}`)
	rig.Equal(t, got.Header.Get("Content-Type"), "application/json")

	two := r.Surenotify("POST", "/v1/messages",
		rig.SendBody(`"recipients":[{"address":"a@example.com"},{"address":"b@example.com"}]`)).
		Lists("success", "address", "a@example.com b@example.com")
	ids := append(two.Each("success", "id"), got.At("success.0.id"), two.At("id"), got.At("id"))
	slices.Sort(ids)
	rig.Equal(t, len(slices.Compact(ids)), 5)
	r.NoFindings()
}

func TestSurenotifyHasOneIDEverywhereInEitherForm(t *testing.T) {
	server := rig.Start(t, "")
	for quirk, start := range map[string]string{"false": "20260105090000-", "true": "20260105090000-0-"} {
		r := server.Sandbox("{clock: {start: 2026-01-05T09:00:00Z}, " +
			"vendors: {surenotify: {quirks: {long_message_ids: " + quirk + "}}}}")
		hooks := r.Hooks(nil)
		id := r.Surenotify("POST", "/v1/messages", rig.SendTo("open@mockmail.test")).
			Has(`{"success":[{"id":"~` + start + rig.UUID + `"}]}`).At("success.0.id")
		r.Advance("1m")
		r.Do("GET", r.Message(id).At("links.0"), "").OK(302)
		r.Advance("0s")
		hooks.Saw("mail.id", id+" "+id+" "+id)
		r.Events("id="+id).Lists("logs", "messageId", id+" "+id+" "+id+" "+id)
	}
}

func TestSurenotifyWrongKeyIsForbidden(t *testing.T) {
	r := rig.Start(t, "")
	for _, route := range [][2]string{
		{"POST", "/v1/messages"}, {"GET", "/v1/events"}, {"GET", "/v1/webhook"}, {"PUT", "/v1/domains/example.com"},
	} {
		for _, headers := range [][]string{nil, {"x-api-key", "TEST-KEY"}, {"Authorization", "Bearer test-key"}} {
			r.Do(route[0], route[1], rig.SendTo("a@example.com"), headers...).Is(403, `{"message":"Forbidden"}`)
		}
	}
	r.Found("bad-credentials", "x-api-key, not in Authorization")
	r.Get("/messages").Has(`{"total":0}`)
}

func TestSurenotifyUnknownRouteIsMissingToken(t *testing.T) {
	r := rig.Start(t, "")
	for _, route := range [][2]string{
		{"POST", "/v1/message"}, {"GET", "/v1/messages"}, {"POST", "/v1/messages/"}, {"POST", "/v1//messages"},
	} {
		r.Surenotify(route[0], route[1], "").Is(403, `{"message":"Missing Authentication Token"}`)
	}
	r.Found("unknown-route", "POST /v1/message;", "the nearest is POST /v1/messages")
}

func TestSurenotifySaysThatSMSIsNotSimulated(t *testing.T) {
	r := rig.Start(t, "")
	for _, route := range [][2]string{{"POST", "/v1/sms/messages"}, {"GET", "/v1/sms/events"}, {"POST", "/v1/sms"}} {
		r.Surenotify(route[0], route[1], "").Is(403, `{"message":"Missing Authentication Token"}`)
		r.Found("unknown-route", route[0]+" "+route[1]+": SMS is not simulated")
	}
	rig.Lacks(t, r.Get("/findings").Has(`{"total":3}`).Body, "nearest", "vendor's document")
}

func TestSurenotifyFailsRecipientsOneByOne(t *testing.T) {
	r := rig.Start(t, "")
	r.Surenotify("POST", "/v1/messages", rig.SendBody(`"recipients":[
		{"address":"alice@yahoo.com.tw","variables":{"gender":"woman"}},
		{"address":"iamnotanemail","variables":{}},
		{"address":"Bob <bob@example.com>"},
		{"address":"用戶@example.com"},
		{"address":"many@gmail.com","variables":{`+rig.Repeat(11, `"v%d":"x"`)+`}},
		{"address":"long@gmail.com","variables":{"description":[`+rig.Repeat(3,
		`"`+strings.Repeat("x", 40)+`"`)+`]}}]`)).Is(200, `{
		"id":"~.+","success":[{"id":"~.+","address":"alice@yahoo.com.tw"}],
		"failure":{
			"iamnotanemail":"Invalid: address is not a valid email format",
			"Bob <bob@example.com>":"Invalid: address is not a valid email format",
			"用戶@example.com":"Invalid: address is not a valid email format",
			"many@gmail.com":"Invalid: the amount of recipient variables should under 10",
			"long@gmail.com":"Invalid: the value of recipient variables should under 100 characters"}}`)
	r.Get("/messages").Lists("items", "to", "alice@yahoo.com.tw")
	r.Surenotify("POST", "/v1/messages", rig.SendTo("nobody")).OK(200).Has(`{"success":[]}`)
}

func TestSurenotifyLimitsPassAtTheBoundary(t *testing.T) {
	r := rig.Start(t, "")
	for variables, accepted := range map[string]int{
		rig.Repeat(10, `"v%d":"x"`):                 1,
		rig.Repeat(11, `"v%d":"x"`):                 0,
		`"v":"` + strings.Repeat("豹", 100) + `"`:    1,
		`"v":"` + strings.Repeat("豹", 101) + `"`:    0,
		`"v":"` + strings.Repeat(`\n`, 100) + `"`:   1,
		`"v":"` + strings.Repeat("x", 101) + `"`:    0,
		`"v":[ "` + strings.Repeat("x", 96) + `" ]`: 1,
		`"v":["` + strings.Repeat("x", 97) + `"]`:   0,

		`"v":"` + strings.Repeat(`\ud83d\udc06`, 100) + `"`:  1,
		`"v":"` + strings.Repeat(`\ud83d\udc06`, 101) + `"`:  0,
		`"v":["` + strings.Repeat(`\ud83d\udc06`, 96) + `"]`: 1,
		`"v":["` + strings.Repeat(`\ud83d\udc06`, 97) + `"]`: 0,
		`"v":{"` + strings.Repeat(`\/`, 94) + `":1}`:         1,
		`"v":{"` + strings.Repeat(`\/`, 95) + `":1}`:         0,
	} {
		got := r.Surenotify("POST", "/v1/messages",
			rig.SendBody(`"recipients":[{"address":"a@example.com","variables":{`+variables+`}}]`))
		rig.Equal(t, len(got.Each("success", "id")), accepted)
	}
	many := func(n int) rig.Reply {
		return r.Surenotify("POST", "/v1/messages",
			rig.SendBody(`"recipients":[`+rig.Repeat(n, `{"address":"r%d@example.com"}`)+`]`))
	}
	rig.Equal(t, len(many(100).OK(200).Each("success", "id")), 100)
	many(101).Is(400, `{"errors":"~.*100.*"}`)
}

func TestSurenotifyRefusesBadSends(t *testing.T) {
	r := rig.Start(t, "")
	good := rig.SendTo("a@example.com")
	for body, cause := range map[string]string{
		`{"subject":`: "not JSON",
		"":            "empty",
		`[]`:          "an object",
		strings.Replace(good, `"subject":"Hello",`, "", 1):            "subject is required",
		strings.Replace(good, "Hello", "", 1):                         "subject is required",
		strings.Replace(good, `"content"`, `"html"`, 1):               "content is required",
		strings.Replace(good, "fromAddress", "fromaddress", 1):        "fromAddress is required",
		strings.Replace(good, "shop@example.com", "shop", 1):          "fromAddress is not",
		strings.Replace(good, `"Hello"`, "7", 1):                      "subject has a JSON number",
		strings.Replace(good, "Hello", "\xe9", 1):                     "not UTF-8",
		rig.SendBody(`"recipients":[]`):                               "recipients is required",
		rig.SendBody(`"recipients":[{"name":"a"}]`):                   "address is required",
		rig.SendBody(`"recipients":[{"address":"a","variables":[]}]`): "variables has a JSON array",
	} {
		r.Surenotify("POST", "/v1/messages", body).Is(400, `{"errors":"~.*`+cause+`.*"}`)
	}
	r.Found("unknown-field", `"fromaddress"`, `did you mean "fromAddress"`)
	r.Get("/messages").Has(`{"total":0}`)
}

func TestSurenotifyIgnoresUnknownFields(t *testing.T) {
	r := rig.Start(t, "")
	r.SendJSON(rig.SendBody(`"cc":["c@example.com"],"recipients":[{"address":"a@example.com","varaibles":{}}]`))
	r.Found("unknown-field", `"cc"`)
	r.Found("unknown-field", `"recipients.varaibles"`, `did you mean "variables"`)
	r.Do("POST", "/v1/messages", rig.SendTo("a@example.com"),
		"x-api-key", "test-key", "Content-Type", "text/plain").OK(200)
	r.Found("unexpected-content-type", "text/plain")
}

func TestSurenotifyFillsInVariables(t *testing.T) {
	r := rig.Start(t, "")
	id := r.SendJSON(`{"subject":"{{nickname}}, 快來開通","fromAddress":"a@example.com",
		"unsubscribedLink":"https://example.com/out?who={{account}}",
		"content":"<h2>{{account}} 你好 {{n}} {{nested}}</h2>` +
		`<a href=\"https://example.com/{{path}}?id={{nickname}}&signature={{signature}}#{{path}}\">x</a>` +
		`<a href='{{url}}'>y</a><a href='{{url}}\n&s={{path}}'>z</a>",
		"recipients":[{"address":"alice@hotmail.com","variables":{"nickname":"A lice",
		"account":"alice@hotmail.com","n":7,"nested":"{{n}}",
			"path":"a/b","signature":"YWxpY2VAaG90bWFpbC5jb20=","url":"https://example.org/?a=b&c=d"}}]}`)
	r.Message(id).
		Has(`{"subject":"A lice, 快來開通","html":"~<h2>alice@hotmail.com 你好 7 \\{\\{n\\}\\}</h2>.*","link_targets":[
		"https://example.com/a/b?id=A%20lice&signature=YWxpY2VAaG90bWFpbC5jb20%3D#a/b","https://example.org/?a=b&c=d",
		"https://example.org/?a=b&c=d&s=a%2Fb"]}`)
	rig.Equal(t, rig.ReadMail(t, r.Source(id)).Header.Get("List-Unsubscribe"),
		"<https://example.com/out?who=alice%40hotmail.com>")
	r.NoFindings()
}

func TestSurenotifyReadsEscapedStringsAndKeys(t *testing.T) {
	r := rig.Start(t, "")
	id := r.SendJSON(`{"\u0073ubject":"\u007b\u007b\u540d}} {{o}}","fromAddress":"a\u0040example.com",
		"content":"\u003Ca href=\u0022https:\/\/example.com\/?a={{\u540d}}\u0022\u003Ea\u003C\/a\u003E",
		"recipients":[{"\u0061ddress":"b\u002Bc@example.com",
			"variables":{"名":"\u8c79\u002B","o":{"\u007a":"\u003c\/\"\\","a":1.0}}}]}`)
	r.Message(id).Has(`{"from":"a@example.com","to":"b+c@example.com","subject":` +
		rig.Quote(`豹+ {"z":"</\"\\","a":1.0}`) + `,"link_targets":["https://example.com/?a=%E8%B1%B9%2B"]}`)
	r.Surenotify("POST", "/v1/webhooks", `{"t\u0079pe":3,"url":"http:\/\/127.0.0.1\/"}`).OK(200)
	r.NoFindings()
}

func TestSurenotifyWarnsOfAVariableThatIsNoText(t *testing.T) {
	r := rig.Start(t, "")
	send := func(value string) string {
		return r.SendJSON(`{"subject":"Hi {{name}}","fromAddress":"a@example.com","content":"c",` +
			`"recipients":[{"address":"b@example.com","variables":{"name": ` + value + `}}]}`)
	}
	for _, value := range []string{`"null"`, `"[x]"`, `""`, "7", "false"} {
		send(value)
	}
	r.Get("/findings?severity=all").Has(`{"total":0}`)
	for _, value := range []string{"null", `["Jo"]`, `{"first":"Jo"}`} {
		id := send(value)
		r.Message(id).Has(`{"subject":` + rig.Quote("Hi "+value) + `}`)
		warning := r.Get("/findings?severity=warning&limit=1").
			Has(`{"items":[{"code":"variable-not-text","message_id":"` + id + `"}]}`)
		rig.Contains(t, warning.At("items.0.message"), "b@example.com", "{{name}} is "+value)
	}
	r.NoFindings()
}

func TestSurenotifyLeavesAnUnknownVariableAsTyped(t *testing.T) {
	r := rig.Start(t, "")
	id := r.SendJSON(`{"subject":"Hi {{name}}","fromAddress":"a@example.com",` +
		`"content":"{{ code }}","recipients":[{"address":"b@example.com","variables":{"code":"1"}}]}`)
	r.Message(id).Has(`{"subject":"Hi {{name}}","html":"~\\{\\{ code \\}\\}.*"}`)
	r.Found("unresolved-variable", "b@example.com", "{{name}}, {{ code }}")
}

func TestSurenotifyMailIsValidMIME(t *testing.T) {
	r := rig.Start(t, "")
	m := rig.ReadMail(t, r.Source(r.SendJSON(rig.BobsMail)))
	rig.Equal(t, m.Party("From"), mail.Address{Name: "豹小編", Address: "bao@newsleopard.com"})
	rig.Equal(t, m.Party("To"), mail.Address{Name: "bob", Address: "bob@gmail.com"})
	rig.Equal(t, m.Subject(), "系統通知信")
	rig.Equal(t, m.Header.Get("List-Unsubscribe"), "<https://links.example.com/out>")
	rig.Equal(t, m.Header.Get("Date"), "Mon, 05 Jan 2026 09:00:00 +0000")
	rig.Equal(t, m.Structure, "text/html")
	chinese := strings.Replace(rig.BobsMail, "Hello", "驗證信箱", 1)
	rig.Contains(t, rig.ReadMail(t, r.Source(r.SendJSON(chinese))).Leaves[0], ">驗證信箱</a>")

	for _, subject := range []string{
		strings.Repeat("x", 3000), strings.Repeat("長 ", 900), "=?utf-8?q?not_encoded?=", " two  spaces ",
	} {
		body := strings.Replace(rig.SendTo("a@example.com"), `"Hello"`, rig.Quote(subject), 1)
		rig.Equal(t, rig.ReadMail(t, r.Source(r.SendJSON(body))).Subject(), subject)
	}
}

func TestSurenotifyFromNameDefaultsToTheLocalPart(t *testing.T) {
	r := rig.Start(t, "")
	rig.Equal(t, rig.ReadMail(t, r.Source(r.Send("a@example.com"))).Party("From").Name, "shop")
	r.Surenotify("GET", "/v1/events", "").
		Has(`{"logs":[{"mail":{"from":"shop <shop@example.com>","to":"a@example.com","variables":{}}}]}`)
}

func TestSurenotifyLineBreaksNeverBecomeHeaders(t *testing.T) {
	r := rig.Start(t, "")
	const attack = `"x\r\nBcc: spy@example.com\r\n\r\nbody"`
	m := rig.ReadMail(t, r.Source(r.SendJSON(fmt.Sprintf(`{"subject":"{{v}}",
		"fromName":%[1]s,"fromAddress":"a@example.com","content":"c","unsubscribedLink":%[1]s,
		"recipients":[{"name":%[1]s,"address":"b@example.com","variables":{"v":%[1]s}}]}`, attack))))
	rig.Equal(t, m.Header.Get("Bcc"), "")
	rig.Equal(t, m.Subject(), "x Bcc: spy@example.com  body")
	rig.Equal(t, m.Party("From"), mail.Address{Name: m.Subject(), Address: "a@example.com"})
	rig.Equal(t, m.Party("To"), mail.Address{Name: m.Subject(), Address: "b@example.com"})
	r.Found("line-break-in-header", "subject")
	r.Found("bad-unsubscribe-link")
}

func TestSurenotifyTracksRealClicksAndOpens(t *testing.T) {
	r := rig.Start(t, "")
	hooks := r.Hooks(nil)
	id := r.SendJSON(`{"subject":"s","fromAddress":"a@example.com","recipients":[{"address":"b@example.com"}],
		"content":"<body><a href=\"mailto:x@example.com\">m</a><a href=\"https://example.com/1\">1</a>` +
		`<A HREF=\"https://example.com/2?a=1&amp;b=豹\">2</A></body>"}`)
	m := r.Message(id)
	rig.Lacks(t, m.At("html"), "example.com/1", "example.com/2")
	rig.Contains(t, m.At("html"), "mailto:x@example.com", `width="1" height="1" alt=""></body>`)

	clicked := r.Do("GET", m.At("links.1")+"?url=https://evil.example/", "", "User-Agent", "Reader/1").OK(302)
	rig.Equal(t, clicked.Header.Get("Location"), "https://example.com/2?a=1&b=%E8%B1%B9")
	_, pixel, _ := strings.Cut(m.At("html"), `<img src="`)
	pixel, _, _ = strings.Cut(pixel, `"`)
	rig.Equal(t, r.Do("GET", pixel, "", "Accept-Language", "zh-TW").OK(200).Header.Get("Content-Type"), "image/gif")
	r.Do("HEAD", m.At("links.0"), "").OK(302)
	r.Do("GET", strings.TrimSuffix(m.At("links.1"), "1")+"2", "").OK(404)

	r.Advance("0s")
	hooks.Saw("event", "delivery click open")
	hooks.Got()[1].Has(`{"click":{"sort":"1","link_url":"https://example.com/2?a=1&b=豹",` +
		`"client_headers":"~\\{.*User-Agent=Reader/1\\}"}}`)
	hooks.Got()[2].Has(`{"open":{"client_headers":"~\\{.*Accept-Language=zh-TW, Host=127.*\\}"}}`)
}

func TestSurenotifyReportsNoClickWithoutALink(t *testing.T) {
	r := rig.Start(t, "")
	hooks := r.Hooks(nil)
	r.SendJSON(`{"subject":"s","fromAddress":"a@example.com",` +
		`"content":"no link","recipients":[{"address":"click@mockmail.test"}]}`)
	r.Advance("1m")
	hooks.Saw("event", "delivery open")
	r.Found("click-without-link", "click@mockmail.test")
}

func TestSurenotifyAccountsAreApart(t *testing.T) {
	r := rig.Start(t, "vendors: {surenotify: {accounts: [{api_key: second}]}, sp247: {username: second}}")
	hooks, id := r.Hooks(nil), r.Send("a@example.com")
	r.Surenotify("POST", "/v1/domains/example.com", "").OK(200)
	r.Login.SurenotifyKey = "second"
	r.Login.LinkUser = "second" // the same name at another vendor
	r.Queue("a@example.com")
	for _, query := range []string{"", "?id=" + id, "?recipient=a@example.com"} {
		r.Surenotify("GET", "/v1/events"+query, "").Is(200, `{"logs":[]}`)
	}
	r.Surenotify("GET", "/v1/webhooks", "").Is(200, `[]`)
	r.Surenotify("DELETE", "/v1/domains/example.com", "").OK(500)
	r.Send("b@example.com")
	r.Advance("1s")
	hooks.Saw("mail.id", id)
}
