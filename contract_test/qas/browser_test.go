package qas_test

import (
	"net"
	"net/http"
	"net/url"
	"runtime"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func fromPage(r *rig.Rig, page string) rig.Reply {
	r.T.Helper()
	return r.Validity("a@example.com?timeout=5", "Referer", page, "Origin", "http://localhost:3000")
}

func TestQASAdmitsBrowsersByRefererWithinAQuota(t *testing.T) {
	r := rig.Start(t, "vendors: {qas: {referer_quota: {requests: 2, per: 1h}}}")
	fromPage(r, "http://localhost.evil.example/").OK(401)
	fromPage(r, "http://localhost:3000/signup").Is(200, `{"address":"a@example.com","result":"verified"}`)
	fromPage(r, "https://LOCALHOST/").OK(200)
	rig.Equal(t, fromPage(r, "http://localhost/").OK(429).Header.Get("Retry-After"), "3600")
	r.Found("qas-referer-quota", "127.0.0.1")
	r.Validate("a@example.com").OK(200)
	if runtime.GOOS == "linux" { // elsewhere, loopback may have only one address
		neighbour, dialer := r.In(t), &net.Dialer{LocalAddr: &net.TCPAddr{IP: net.IPv4(127, 0, 0, 2)}}
		neighbour.Client = &http.Client{
			Transport: &http.Transport{DialContext: dialer.DialContext, DisableKeepAlives: true},
		}
		fromPage(neighbour, "http://localhost/").OK(200)
	}
	r.Advance("1h")
	fromPage(r, "http://localhost/").OK(200)
}

func TestQASTakesThisMachinesAddressesForLocalhost(t *testing.T) {
	r := rig.Start(t, "")
	for _, page := range []string{
		"http://127.0.0.1:5500/index.html", "http://127.0.1.1/", "http://[::1]:3000/", "http://0.0.0.0:8000/",
		"http://localhost./",
	} {
		fromPage(r, page).OK(200)
	}
	r.NoFindings()
	fromPage(r, "http://192.0.2.1/").OK(401)
	fromPage(r, "http://127.0.0.1.evil.example/").OK(401)

	own := r.Sandbox("vendors: {qas: {referers: [127.0.0.1]}}")
	fromPage(r, "http://127.0.0.1/").OK(200)
	own.Get("/requests").Has(`{"total":1}`)
	fromPage(rig.Another(t, "vendors: {qas: {referers: [shop.example]}}"), "http://127.0.0.1/").OK(401)
}

func TestQASAnswersPreflightsAndLetsAnyOriginRead(t *testing.T) {
	r := rig.Start(t, "faults: [{vendor: qas, times: 1, status: 503}, {recipient: 'later@*', status: 202}]")
	const origin = "https://shop.example"
	preflight := r.Do("OPTIONS", "/v2/validity/a@example.com?timeout=5", "", "Origin", origin,
		"Access-Control-Request-Method", "GET",
		"Access-Control-Request-Headers", "content-type,x-requested-with").OK(204)
	rig.Equal(t, preflight.Header.Get("Access-Control-Allow-Methods"), "GET")
	rig.Equal(t, preflight.Header.Get("Access-Control-Allow-Headers"), "content-type,x-requested-with")
	r.NoFindings()
	for _, got := range []rig.Reply{
		preflight,
		r.Validity("a@example.com?timeout=5&key=test-key", "Origin", origin).OK(503),
		r.Validity("a@example.com?timeout=5&key=test-key", "Origin", origin).OK(200),
		r.Validity("later@example.com?timeout=5&key=test-key", "Origin", origin).OK(202),
		r.Validity("a@example.com?timeout=5", "Origin", origin).OK(401),
	} {
		rig.Equal(t, got.Header.Get("Access-Control-Allow-Origin"), "*")
		rig.Equal(t, got.Header.Get("Access-Control-Expose-Headers"), "Retry-After")
	}
	otherVendor := r.Do("OPTIONS", "/v1/messages", "", "Origin", origin, "Access-Control-Request-Method", "POST")
	rig.Equal(t, otherVendor.OK(403).Header.Get("Access-Control-Allow-Origin"), "")
}

func TestQASJSONPChecksTheCallbacksName(t *testing.T) {
	r := rig.Start(t, "")
	got := r.Validate("a@example.com", "callback=app.done_1")
	rig.Equal(t, got.Body, `app.done_1({"address":"a@example.com","result":"verified"});`)
	rig.Contains(t, got.Header.Get("Content-Type"), "javascript")
	for _, name := range []string{"alert(1)//", "<script>", "1a", ""} {
		rig.Lacks(t, r.Validate("a@example.com", "callback="+url.QueryEscape(name)).OK(400).Body, "alert", "<script>")
	}
	r.Validity("a@example.com?timeout=5&callback=done").Is(401, `{"error":"Unauthorized"}`)
}
