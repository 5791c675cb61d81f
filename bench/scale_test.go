package main

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/smtp"
	"strings"
	"testing"

	product "github.com/mockmail/mockmail"
)

const defaultBox = sandboxes + "/default"

// embedded is a frozen server in this process, reached over loopback.
func embedded(b *testing.B, scenario string) (*server, *product.Server) {
	running := must(product.Start(product.Options{Scenarios: []string{"frozen"}, ScenarioText: scenario}))
	b.Cleanup(func() { _ = running.Close() })
	return &server{url: running.URL, key: "test-key"}, running
}

func sendToMany(to string) string {
	return `{"subject":"s","fromAddress":"a@example.com","content":"c","recipients":[` +
		repeat(100, `{"address":"`+to+`"}`, ",") + `]}`
}

const linkFields = `"fromAddress":"a@example.com","toAddress":"l%d@example.com",` +
	`"refId":"r%d","platformId":"EMAILC","platformPartnerId":"11111111111","gateIds":[]`

func BenchmarkLookup(b *testing.B) {
	for _, stored := range []int{5_000, 50_000} {
		s, _ := embedded(b, "")
		must(s.call(http.MethodPost, "/email/v1/send",
			"["+repeat(stored/2, "{"+linkFields+`,"data":"\r\nHello"}`, ",")+"]"))
		var sent struct{ Success []struct{ ID string } }
		for i := range stored / 200 {
			must(0, json.Unmarshal([]byte(must(s.call(http.MethodPost, "/v1/messages",
				sendToMany(fmt.Sprintf("s%d.%%d@example.com", i))))), &sent))
		}
		for _, lookup := range [][2]string{
			{"id", "/v1/events?id=" + sent.Success[0].ID}, {"recipient", "/v1/events?recipient=s7.7@example.com"},
			{"refId", "/email/v1/platform/EMAILC/partner/11111111111/ref/r7"},
			{"control-to", defaultBox + "/messages?to=l7@example.com"},
		} {
			b.Run(fmt.Sprint(lookup[0], "/", stored), func(b *testing.B) {
				for b.Loop() {
					if reply := must(s.call(http.MethodGet, lookup[1], "")); len(reply) < 100 {
						b.Fatal(reply)
					}
				}
			})
		}
	}
}

// Half of the steps are each due at an instant of their own.
func BenchmarkAdvanceOver100000Steps(b *testing.B) {
	s, _ := embedded(b, "clock: {start: 2026-01-01}")
	var items []string
	for i := range 25_000 {
		items = append(items, fmt.Sprintf(`{%s,"toAddress":"late-bounce@mockmail.test",`+
			`"data":"\r\nHello","startTime":"2026-01-01T00:01:%02d.%03d1Z"}`, linkFields, i/1000, i%1000))
	}
	for b.Loop() {
		b.StopTimer()
		must(s.call(http.MethodPost, defaultBox+"/reset", ""))
		must(s.call(http.MethodPost, "/email/v1/send", "["+strings.Join(items, ",")+"]"))
		for range 250 {
			must(s.call(http.MethodPost, "/v1/messages", sendToMany("late-bounce+%d@mockmail.test")))
		}
		b.StartTimer()
		must(s.call(http.MethodPost, defaultBox+"/clock/advance", `{"by":"1h"}`))
	}
	if reply := must(s.call(http.MethodGet, defaultBox+"/messages?state=bounced&limit=0",
		"")); !strings.Contains(reply, `"total":50000`) {
		b.Fatal(reply)
	}
}

func BenchmarkAdvanceOverAnEmptyYear(b *testing.B) {
	s, _ := embedded(b, "")
	for i := 1; b.Loop(); i++ {
		must(s.call(http.MethodPost, defaultBox+"/clock/advance", `{"by":"365d"}`))
		if i%100 == 0 { // the clock ends in 2200
			must(s.call(http.MethodPost, defaultBox+"/reset", ""))
		}
	}
}

func BenchmarkDashboardListOf50000(b *testing.B) {
	s, _ := embedded(b, "history: [{vendor: surenotify, count: 50000}]")
	for name, query := range map[string]string{"page": "", "search": "&q=invoice"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(s.call(http.MethodGet, defaultBox+"/messages?limit=50"+query, ""))
			}
		})
	}
}

func BenchmarkBodySearchOf5000(b *testing.B) {
	for _, vendor := range []string{"surenotify", "sp247", "eevid"} {
		b.Run(vendor, func(b *testing.B) {
			s, _ := embedded(b, "history: [{vendor: "+vendor+", count: 5000}]")
			for b.Loop() {
				must(s.call(http.MethodGet, defaultBox+"/messages?limit=50&body=invoice", ""))
			}
		})
	}
}

// BenchmarkGrowth gives each input at a usual size and at ten times that.
func BenchmarkGrowth(b *testing.B) {
	s, running := embedded(b, "")
	request := func(method, path, body string) func() { return func() { must(s.call(method, path, body)) } }
	for _, input := range []struct {
		name    string
		usual   int
		prepare func(n int) func()
	}{
		{"link-items", 1000, func(n int) func() {
			return request(http.MethodPost, "/email/v1/send",
				"["+repeat(n, "{"+linkFields+`,"data":"Subject: s\r\n\r\n`+strings.Repeat("x", 2000)+`"}`, ",")+"]")
		}},
		{"zip-entries", 100, func(n int) func() {
			var archive bytes.Buffer
			w := zip.NewWriter(&archive)
			must(io.WriteString(must(w.Create("a.html")), repeat(n-1, `<img src="%d.png">`, "")))
			for i := range n - 1 {
				must(must(w.Create(fmt.Sprint(i, ".png"))).Write(make([]byte, 10_000)))
			}
			must(0, w.Close())
			return request(http.MethodPost, "/email/v1/compose",
				"[{"+linkFields+`,"bodyDocuments":["a.html"],"content":{"type":"EMAIL","subject":"s","data":"`+
					base64.StdEncoding.EncodeToString(archive.Bytes())+`"}}]`)
		}},
		{"rendered-links", 1000, func(n int) func() {
			var sent struct{ Success []struct{ ID string } }
			body := strings.Replace(smallMail, "<p>",
				repeat(n, `<a href='https://example.com/%d?n={{name}}'>{{name}}</a>`, ""), 1)
			must(0, json.Unmarshal([]byte(must(s.call(http.MethodPost, "/v1/messages", body))), &sent))
			return request(http.MethodGet, defaultBox+"/messages/"+sent.Success[0].ID, "")
		}},
		{"everest-events", 1000, func(n int) func() {
			return request(http.MethodPost, "/webhooks/0123456789abcdef0123456789abcdef",
				"["+repeat(n, `{"event":"created","messageId":"m%d","subject":"s","campaign":%d}`, ",")+"]")
		}},
		{"mime-parts", 500, func(n int) func() {
			mail := []byte("Content-Type: multipart/mixed; boundary=b\r\n\r\n" + repeat(n,
				"--b\r\nContent-Type: text/csv; name=%d.csv\r\n\r\n"+strings.Repeat("x", 900)+"\r\n", "") + "--b--\r\n")
			return func() {
				c := must(smtp.Dial(running.SMTPAddr))
				must(0, c.Mail("sender@example.com"))
				must(0, c.Rcpt("a@example.org"))
				w := must(c.Data())
				must(w.Write(mail))
				must(0, w.Close())
				must(0, c.Quit())
			}
		}},
		{"scenario-mailboxes", 1000, func(n int) func() {
			return request(http.MethodPut, defaultBox+"/scenario",
				"mailboxes:\n"+repeat(n, "- {match: m%d@example.com, timeline: [{after: 1s, do: bounce}]}", "\n"))
		}},
	} {
		for _, n := range []int{input.usual, 10 * input.usual} {
			b.Run(fmt.Sprint(input.name, "/", n), func(b *testing.B) {
				must(s.call(http.MethodPost, defaultBox+"/reset", ""))
				once := input.prepare(n)
				b.ReportAllocs()
				for b.Loop() {
					once()
				}
			})
		}
	}
}
