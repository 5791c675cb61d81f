package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	inner "github.com/mockmail/mockmail/internal/front/server"
)

// busySandbox has mails of 1 KB that were each sent by a request of their own, half to Surenotify and half to LINK.
// Each has been delivered and has a step still due, and the journals of requests and callbacks have a fifth as many.
func busySandbox(b *testing.B, messages int) (*server, *inner.Server) {
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	b.Cleanup(receiver.Close)
	config := inner.Config{Scenarios: []string{"frozen"},
		ScenarioText: `vendors: {surenotify: {webhooks: {delivery: "` + receiver.URL + `"}}}`}
	config.Limits.Journal = messages / 5
	running := must(inner.Start(config))
	b.Cleanup(running.Close)
	s := &server{url: running.Addresses.HTTP, key: "test-key"}
	var senders sync.WaitGroup
	text := func(i int) string {
		return repeat(25, fmt.Sprintf("Line %%d of the mail for order number %d.", i), " ")
	}
	senders.Go(func() {
		for i := range messages / 2 {
			must(s.call(http.MethodPost, "/v1/messages",
				fmt.Sprintf(`{"subject":"Order %d","fromAddress":"a@example.com",`+
					`"content":%q,"recipients":[{"address":"late-bounce+%[1]d@mockmail.test"}]}`, i, text(i))))
		}
	})
	for i := range messages / 2 {
		must(s.call(http.MethodPost, "/email/v1/send", fmt.Sprintf(`[{`+linkFields+
			`,"toAddress":"late-bounce+%d@mockmail.test","data":"Subject: Order\r\n\r\n%s"}]`, i, i, i, text(i))))
	}
	senders.Wait()
	must(s.call(http.MethodPost, defaultBox+"/clock/advance", `{"by":"2s"}`))
	return s, running
}

func BenchmarkSnapshot(b *testing.B) {
	for _, messages := range []int{5_000, 50_000} {
		b.Run(fmt.Sprint(messages), func(b *testing.B) {
			s, running := busySandbox(b, messages)
			file := must(s.call(http.MethodGet, defaultBox+"/snapshot", ""))
			b.Run("save", func(b *testing.B) {
				for b.Loop() {
					must(s.call(http.MethodGet, defaultBox+"/snapshot", ""))
				}
				b.ReportMetric(float64(len(file))/1e6, "MB")
			})
			b.Run("lock", func(b *testing.B) {
				var longest time.Duration
				for b.Loop() {
					began := time.Now()
					must(running.Sandboxes().Default.Capture()).Close()
					longest = max(longest, time.Since(began))
				}
				b.ReportMetric(longest.Seconds()*1000, "longest-ms")
			})
			b.Run("restore", func(b *testing.B) {
				for b.Loop() {
					reply, err := http.Post(s.url+sandboxes, "application/zip", strings.NewReader(file))
					b.StopTimer()
					if err != nil || reply.Body.Close() != nil || reply.StatusCode != http.StatusCreated {
						b.Fatal(reply, err)
					}
					running.Sandboxes().All()[0].Delete()
					b.StartTimer()
				}
			})
		})
	}
}
