package contract_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/emersion/go-msgauth/dkim"
)

func gateTo(rec *receiver) string {
	return `vendors: {sp247: {gates: {htvbcrfX: {url: "` + rec.URL + `"}}}}`
}

func TestLinkGatesGetFinalResultsAndReactions(t *testing.T) {
	rec := listen(t, func(int, reply) int { return 204 })
	r := start(t, everything+gateTo(rec))
	id := r.queue("bob@gmail.com")
	r.advance("1h")
	rec.saw("resultCode", "1001 4001 4000 4002 550")
	rec.got()[0].is(200, `{"timestamp":"2026-01-05T09:00:02Z","messageId":"`+id+`","refId":"bob@gmail.com","resultCode":1001,"resultDescription":"Sent","customParameters":{}}`)
	equal(t, rec.got()[0].header.Get("Content-Type"), "application/json")

	r.queue("click@mockmail.test")
	r.queue("stuck@mockmail.test")
	r.advance("2d")
	rec.saw("resultCode", "1001 4001 4000 4002 550 1001 4001 4000 1006")
	rec.got()[6].part("customParameters").is(200, `{"emailClient":"Chrome","operatingSystem":"Windows"}`)
	rec.got()[7].part("customParameters").is(200, `{"link":"https://example.com/a","emailClient":"Chrome","operatingSystem":"Windows"}`)
}

func TestLinkGatesHaveCredentialsOrOnlyRecord(t *testing.T) {
	rec := listen(t, nil)
	r := start(t, `vendors: {sp247: {gates: {own: {url: "`+rec.URL+`", username: u, password: p, headers: {X-Team: mail}}}}}`)
	r.queue("a@example.com", `"gateIds":["own","htvbcrfX","own"]`)
	r.queue("b@example.com", `"gateIds":[]`)
	r.advance("1s")
	rec.saw("refId", "a@example.com")
	equal(t, rec.got()[0].header.Get("Authorization")+rec.got()[0].header.Get("X-Team"), basic("u", "p")+"mail")
	r.get("/callbacks").lists("items", "state", "delivered recorded")
}

func TestLinkBounceGatesGetRepliesAndBounces(t *testing.T) {
	rec := listen(t, nil)
	r := start(t, `vendors: {sp247: {gates: {one: {url: "`+rec.URL+`"}, two: {}}}}`)
	var ids []string
	for _, local := range []string{"reply", "out-of-office", "late-bounce", "open"} {
		ids = append(ids, r.queue(local+"@mockmail.test", `"customParemeters":{"bounceGateIds":"one, two"}`))
		r.advance("1m")
	}
	r.queue("reply@mockmail.test")
	r.advance("1m")
	rec.saw("messageId", strings.Join(ids[:3], " "))
	r.get("/callbacks?event=message").has(`{"total":6}`)
	rec.got()[0].is(200, `{"fromAddress":"reply@mockmail.test","toAddress":"noreply@example.com","data":"~.+","messageId":"`+ids[0]+`",
		"refId":"reply@mockmail.test","platformId":"EMAILC","platformPartnerId":"11111111111","customParameters":{}}`)
	answer := func(i int) parsedMail {
		return readMail(t, string(must(base64.StdEncoding.DecodeString(rec.got()[i].at("data")))))
	}
	equal(t, answer(0).subject(), "Re: This is my test mail")
	equal(t, answer(1).header.Get("Auto-Submitted"), "auto-replied")
	equal(t, answer(2).structure, "report(text/plain message/delivery-status)")
	contains(t, answer(2).leaves[1], "Status: 5.1.1", "Final-Recipient: rfc822; late-bounce@mockmail.test")

	id := r.queue("reply@mockmail.test", `"customParameters":{"bounceGateIds":"one","bounceDomain":"bounce.example.com"}`, `"data":"Message-ID: <mine@example.com>\r\n\r\nx"`)
	r.advance("1m")
	equal(t, answer(3).header.Get("In-Reply-To"), "<mine@example.com>")
	equal(t, rec.got()[3].at("toAddress"), readMail(t, r.source(id)).header.Get("Reply-To"))
}

func TestLinkBounceDomainSetsReplyToAndSigns(t *testing.T) {
	r := start(t, "")
	source := r.source(r.queue("a@example.com", `"data":"Subject: s\r\nReply-To: own@example.org\r\n\r\nbody\r\n"`,
		`"customParameters":{"bounceDomain":"bounce.example.com","dkim.selector":"s1"}`))
	m := readMail(t, source)
	equal(t, len(m.header["Reply-To"]), 1)
	contains(t, m.header.Get("Reply-To"), "@bounce.example.com")
	contains(t, m.header.Get("List-Unsubscribe"), "<mailto:", "@bounce.example.com")

	verify := func(source string) error {
		results := must(dkim.VerifyWithOptions(strings.NewReader(source), &dkim.VerifyOptions{LookupTXT: func(name string) ([]string, error) {
			equal(t, name, "s1._domainkey.bounce.example.com")
			return []string{r.get("/sp247/dkim").at("record")}, nil
		}}))
		return results[0].Err
	}
	noError(t, verify(source))
	fails(t, verify(source+"tampered\r\n"))

	lacks(t, r.source(r.queue("a@example.com", `"customParameters":{"dkim.selector":"s1","bouncedomain":"example.com"}`)), "DKIM-Signature")
	r.found("sp247-not-signed")
	r.found("unknown-field", `did you mean "bounceDomain"`)
}

func TestLinkBaseLinkURLRewritesLinks(t *testing.T) {
	rec := listen(t, nil)
	r := start(t, gateTo(rec))
	custom := `"customParameters":{"bounceDomain":"example.com","baseLinkUrl":"` + r.URL + `/emailcclick"}`
	id := r.queue("a@example.com", custom, `"data":`+quote("Subject: s\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n"+
		"Content-Type: text/html; charset=iso-8859-1\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n<a href=3D\"https://example.com/a\">=FC</a>\r\n--b\r\n"+
		"Content-Type: text/html; name=kept.html\r\n\r\n<a href=\"https://example.com/b\">b</a>\r\n--b--\r\n"))
	m := readMail(t, r.source(id))
	contains(t, m.leaves[0], `href="`+r.URL+`/emailcclick/`, ">ü</a>", "<img ")
	equal(t, m.leaves[1], `<a href="https://example.com/b">b</a>`)

	agent := "Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) AppleWebKit/605.1.15"
	equal(t, r.do("GET", r.message(id).at("links.0"), "", "User-Agent", agent).ok(302).header.Get("Location"), "https://example.com/a")
	_, unsubscribe, _ := strings.Cut(m.header.Get("List-Unsubscribe"), ", <")
	r.do("GET", strings.TrimSuffix(unsubscribe, ">"), "").ok(200)
	r.advance("0s")
	rec.saw("resultCode", "1001 4000 4002")
	rec.got()[1].part("customParameters").is(200, `{"link":"https://example.com/a","emailClient":"Apple Mail","operatingSystem":"iOS"}`)

	r.message(r.queue("a@example.com", custom)).has(`{"text":"~See ` + r.URL + `/emailcclick/.*/0\\.\r\n","link_targets":["https://example.com/a"]}`)
	id = r.queue("a@example.com", custom, `"data":"Content-Type: text/plain; format=flowed\r\n\r\n(https://example.com/Go_(x))"`)
	r.message(id).has(`{"text":"~\\(http.*/0\\)","link_targets":["https://example.com/Go_(x)"]}`)
	contains(t, r.source(id), "format=flowed")
}
