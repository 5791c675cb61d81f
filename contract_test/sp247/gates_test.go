package sp247_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/emersion/go-msgauth/dkim"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestLinkGatesGetFinalResultsAndReactions(t *testing.T) {
	rec := rig.Listen(t, func(int, rig.Reply) int { return 204 })
	r := rig.Start(t, rig.Everything+rig.GateTo(rec))
	id := r.Queue("bob@gmail.com")
	r.Advance("1h")
	rec.Saw("resultCode", "1001 4001 4000 4002 550")
	rec.Got()[0].Is(200, `{"timestamp":"2026-01-05T09:00:02Z","messageId":"`+id+
		`","refId":"bob@gmail.com","resultCode":1001,"resultDescription":"Sent","customParameters":{}}`)
	rig.Equal(t, rec.Got()[0].Header.Get("Content-Type"), "application/json")

	r.Queue("click@mockmail.test")
	r.Queue("stuck@mockmail.test")
	r.Advance("2d")
	rec.Saw("resultCode", "1001 4001 4000 4002 550 1001 4001 4000 1006")
	rec.Got()[6].Part("customParameters").Is(200, `{"emailClient":"Chrome","operatingSystem":"Windows"}`)
	rec.Got()[7].Part("customParameters").
		Is(200, `{"link":"https://example.com/a","emailClient":"Chrome","operatingSystem":"Windows"}`)
}

func TestLinkRetriesReportsAndKeepsTheirOrder(t *testing.T) {
	rec := rig.Listen(t, func(n int, _ rig.Reply) int { return []int{302, 404, 500, 202}[min(n, 4)-1] })
	r := rig.Start(t, rig.GateTo(rec))
	r.Queue("late-bounce@mockmail.test")
	r.Advance("1m")
	rec.Saw("resultCode", "1001 1001 1001") // the bounce has happened, and waits its turn
	r.Advance("1d")
	rec.Saw("resultCode", "1001 1001 1001 1001 1511")
	rig.Equal(t, rec.Got()[3].Body, rec.Got()[0].Body)
	r.Get("/callbacks").Lists("items", "state", "delivered delivered").
		Lists("items.1.attempts", "status", "302 404 500 202").
		Lists("items.1.attempts", "at",
			"2026-01-05T09:00:01Z 2026-01-05T09:00:06Z 2026-01-05T09:00:36Z 2026-01-05T09:02:36Z")
}

func TestLinkGatesHaveCredentialsOrOnlyRecord(t *testing.T) {
	rec := rig.Listen(t, nil)
	r := rig.Start(t,
		`vendors: {sp247: {gates: {own: {url: "`+rec.URL+`", username: u, password: p, headers: {X-Team: mail}}}}}`)
	r.Queue("a@example.com", `"gateIds":["own","htvbcrfX","own"]`)
	r.Queue("b@example.com", `"gateIds":[]`)
	r.Advance("1s")
	rec.Saw("refId", "a@example.com")
	rig.Equal(t, rec.Got()[0].Header.Get("Authorization")+rec.Got()[0].Header.Get("X-Team"), rig.Basic("u", "p")+"mail")
	r.Get("/callbacks").Lists("items", "state", "delivered recorded")
}

func TestLinkBounceGatesGetRepliesAndBounces(t *testing.T) {
	rec := rig.Listen(t, nil)
	r := rig.Start(t, `vendors: {sp247: {gates: {one: {url: "`+rec.URL+`"}, two: {}}}}`)
	var ids []string
	for _, local := range []string{"reply", "out-of-office", "late-bounce", "open"} {
		ids = append(ids, r.Queue(local+"@mockmail.test", `"customParemeters":{"bounceGateIds":"one, two"}`))
		r.Advance("1m")
	}
	r.Queue("reply@mockmail.test")
	r.Advance("1m")
	rec.Saw("messageId", strings.Join(ids[:3], " "))
	r.Get("/callbacks?event=message").Has(`{"total":6}`)
	rec.Got()[0].Is(200,
		`{"fromAddress":"reply@mockmail.test","toAddress":"noreply@example.com","data":"~.+","messageId":"`+ids[0]+`",
		"refId":"reply@mockmail.test","platformId":"EMAILC","platformPartnerId":"11111111111","customParameters":{}}`)
	answer := func(i int) rig.ParsedMail {
		return rig.ReadMail(t, string(rig.Must(base64.StdEncoding.DecodeString(rec.Got()[i].At("data")))))
	}
	rig.Equal(t, answer(0).Subject(), "Re: This is my test mail")
	rig.Equal(t, answer(1).Header.Get("Auto-Submitted"), "auto-replied")
	rig.Equal(t, answer(2).Structure, "report(text/plain message/delivery-status)")
	rig.Contains(t, answer(2).Leaves[1], "Status: 5.1.1", "Final-Recipient: rfc822; late-bounce@mockmail.test")

	id := r.Queue("reply@mockmail.test", `"customParameters":{"bounceGateIds":"one",`+
		`"bounceDomain":"bounce.example.com"}`, `"data":"Message-ID: <mine@example.com>\r\n\r\nx"`)
	r.Advance("1m")
	rig.Equal(t, answer(3).Header.Get("In-Reply-To"), "<mine@example.com>")
	rig.Equal(t, rec.Got()[3].At("toAddress"), rig.ReadMail(t, r.Source(id)).Header.Get("Reply-To"))
}

func TestLinkBounceDomainSetsReplyToAndSigns(t *testing.T) {
	r := rig.Start(t, "")
	source := r.Source(r.Queue("a@example.com", `"data":"Subject: s\r\nReply-To: own@example.org\r\n\r\nbody\r\n"`,
		`"customParameters":{"bounceDomain":"bounce.example.com","dkim.selector":"s1"}`))
	m := rig.ReadMail(t, source)
	rig.Equal(t, len(m.Header["Reply-To"]), 1)
	rig.Contains(t, m.Header.Get("Reply-To"), "@bounce.example.com")
	rig.Contains(t, m.Header.Get("List-Unsubscribe"), "<mailto:", "@bounce.example.com")

	verify := func(source string) error {
		results := rig.Must(dkim.VerifyWithOptions(strings.NewReader(source),
			&dkim.VerifyOptions{LookupTXT: func(name string) ([]string, error) {
				rig.Equal(t, name, "s1._domainkey.bounce.example.com")
				return []string{r.Get("/sp247/dkim").At("record")}, nil
			}}))
		return results[0].Err
	}
	rig.NoError(t, verify(source))
	rig.Fails(t, verify(source+"tampered\r\n"))

	rig.Lacks(t, r.Source(r.Queue("a@example.com",
		`"customParameters":{"dkim.selector":"s1","bouncedomain":"example.com"}`)), "DKIM-Signature")
	r.Found("sp247-not-signed")
	r.Found("unknown-field", `did you mean "bounceDomain"`)
}

func TestLinkBaseLinkURLRewritesLinks(t *testing.T) {
	rec := rig.Listen(t, nil)
	r := rig.Start(t, rig.GateTo(rec))
	custom := `"customParameters":{"bounceDomain":"example.com","baseLinkUrl":"` + r.URL + `/emailcclick"}`
	id := r.Queue("a@example.com", custom,
		`"data":`+rig.Quote("Subject: s\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n"+
			"Content-Type: text/html; charset=iso-8859-1\r\nContent-Transfer-Encoding: quoted-printable\r\n"+
			"\r\n<a href=3D\"https://example.com/a\">=FC</a>\r\n--b\r\n"+
			"Content-Type: text/html; name=kept.html\r\n\r\n<a href=\"https://example.com/b\">b</a>\r\n--b--\r\n"))
	m := rig.ReadMail(t, r.Source(id))
	rig.Contains(t, m.Leaves[0], `href="`+r.URL+`/emailcclick/`, ">ü</a>", "<img ")
	rig.Equal(t, m.Leaves[1], `<a href="https://example.com/b">b</a>`)

	agent := "Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) AppleWebKit/605.1.15"
	rig.Equal(t, r.Do("GET", r.Message(id).At("links.0"), "", "User-Agent", agent).OK(302).Header.Get("Location"),
		"https://example.com/a")
	_, pixel, _ := strings.Cut(m.Leaves[0], `<img src="`)
	pixel, _, _ = strings.Cut(pixel, `"`)
	rig.Contains(t, pixel, r.URL+"/emailcclick/")
	rig.Equal(t, r.Do("GET", pixel, "").OK(200).Header.Get("Content-Type"), "image/gif")
	_, unsubscribe, _ := strings.Cut(m.Header.Get("List-Unsubscribe"), ", <")
	r.Do("GET", strings.TrimSuffix(unsubscribe, ">"), "").OK(200)
	r.Advance("0s")
	rec.Saw("resultCode", "1001 4000 4001 4002")
	rec.Got()[1].Part("customParameters").
		Is(200, `{"link":"https://example.com/a","emailClient":"Apple Mail","operatingSystem":"iOS"}`)

	r.Message(r.Queue("a@example.com", custom)).
		Has(`{"text":"~See ` + r.URL + `/emailcclick/.*/0\\.\r\n","link_targets":["https://example.com/a"]}`)
	id = r.Queue("a@example.com", custom,
		`"data":"Content-Type: text/plain; format=flowed\r\n\r\n(https://example.com/Go_(x))"`)
	r.Message(id).Has(`{"text":"~\\(http.*/0\\)","link_targets":["https://example.com/Go_(x)"]}`)
	rig.Contains(t, r.Source(id), "format=flowed")
}

func TestLinkLeavesTheBodyAloneWithoutBaseLinkURL(t *testing.T) {
	r := rig.Start(t, "")
	const body = `<body><a href="https://example.com/a">a</a> https://example.com/b ` +
		`<img src="https://example.com/c.png"></body>` + "\r\n"
	for _, media := range []string{"text/html", "text/plain"} {
		id := r.Queue("a@example.com", `"customParameters":{"bounceDomain":"example.com"}`,
			`"data":`+rig.Quote("Content-Type: "+media+"\r\n\r\n"+body))
		_, sent, _ := strings.Cut(r.Source(id), "\r\n\r\n")
		rig.Equal(t, sent, body)
	}
}
