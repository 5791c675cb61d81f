package front_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func sendContent(r *rig.Rig, to, content string) string {
	return r.SendJSON(`{"subject":"Hi","fromAddress":"shop@example.com","content":` + rig.Quote(content) +
		`,"recipients":[{"address":"` + to + `"}]}`)
}

func TestBodyFindsDecodedTextAndLinkTargetsInAnyCase(t *testing.T) {
	r := rig.Start(t, "expect: [{messages: {body: grüße}, count: 1}]")
	sendContent(r, "a@example.com", `<p>Fish &amp; Chips <a href="https://example.com/c?token=abc123">go</a></p>`)
	r.Get("/verdict").Has(`{"passed":false}`)
	rig.NoError(t, r.TryMail(r.Login.EevidEmail, "Subject: Hi\r\n"+
		"Content-Type: text/plain; charset=iso-8859-1\r\nContent-Transfer-Encoding: base64\r\n\r\nR3L832U=\r\n",
		"b@example.com"))
	for text, to := range map[string]string{
		"fish & CHIPS": "a@example.com", "token=abc123": "a@example.com", "GRÜßE": "b@example.com", "Subject": "",
	} {
		r.Get("/messages?body="+url.QueryEscape(text)).Lists("items", "to", to)
	}
	r.Get("/verdict").Has(`{"passed":true}`)
	missed := r.Control("GET", "/messages?body=fish&to=c@example.com&wait=0s", "").OK(408)
	rig.Contains(t, missed.At("explanation"), `body lacks "fish"`)
	missed.Has(`{"nearest":[{"differs":["to"]},{"differs":["to","body"]}]}`)
}

func TestAWaitForABodyEndsWithThatMail(t *testing.T) {
	r := rig.Start(t, "")
	found := make(chan rig.Reply)
	go func() { found <- r.Get("/messages?body=second&wait=30s") }()
	sendContent(r, "a@example.com", "The first")
	sendContent(r, "b@example.com", "The second")
	(<-found).OK(200).Lists("items", "to", "b@example.com")
}

func TestAOneTimeCodeIsANumberThatTheMailCallsOne(t *testing.T) {
	r := rig.Start(t, "")
	for content, code := range map[string]string{
		"Your verification code is 482913.":                              "482913",
		"Order 10442. Your code: <b>0071</b>":                            "0071",
		"<p>Use this code to sign in</p><h1>\n 123 456\n</h1>":           "123456",
		"<style>p{}</style>731904 is your Example Shop security code":    "731904",
		"Your one-time password is K7X2QP":                               "K7X2QP",
		"您的驗證碼為558201，請勿外流":                                              "558201",
		"Order 482913 ships in 2026":                                     "",
		"Your promo code: 482913. Postal code 10115":                     "",
		"Use this code: SAVE20":                                          "",
		"<p>Never share your verification code.</p><p>2026 Shop</p>":     "",
		"<p>Never share your passcode.</p><p>Order number: 482913</p>":   "",
		"Your security code is CHANGED":                                  "",
		"Your access code expires: 2031-01-05, and your PIN: 1234567890": "",
	} {
		_, rest, _ := strings.Cut(r.Message(sendContent(r, "a@example.com", content)).Body, `"one_time_code":"`)
		if got, _, _ := strings.Cut(rest, `"`); got != code {
			t.Errorf("%q has the code %q, not %q", content, got, code)
		}
	}
}

func TestAPreviewHasLinksAndImagesOnlyWhenAskedAndNeverTracked(t *testing.T) {
	r := rig.Start(t, "")
	path := "/messages/" + sendContent(r, "a@example.com", `<a href="javascript:x()" data-link=0>a</a>`+
		`<a href="https://example.com/?a&amp;b" rel=opener>b</a>`+
		`<img src="https://example.com/i"><img src="/i">`) + "/preview"
	rig.Lacks(t, r.Get(path).Body, "data-link", "example.com/i")
	page := r.Get(path + "?links=true&images=true").OK(200)
	rig.Contains(t, page.Body, `<a title="javascript:x()" href="#">`, `<img src="https://example.com/i"/><img/>`,
		`href="https://example.com/?a&amp;b" data-link="0" target="_blank" rel="noopener noreferrer">`)
	rig.Lacks(t, page.Body+page.Header.Get("Content-Security-Policy"),
		"_mockmail/track", "allow-scripts", "allow-forms")
	r.Control("GET", path+"?images=perhaps", "").OK(400)
}
