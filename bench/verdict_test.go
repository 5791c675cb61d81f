package main

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"
)

// BenchmarkVerdictOnBodies has one client send while a verdict reads 5,000 mails of 30 KB, and then asks again.
func BenchmarkVerdictOnBodies(b *testing.B) {
	var slowestSend, first, slowestRepeat time.Duration
	for b.Loop() {
		s, running := embedded(b, "expect: [{messages: {body: password is hunter2}, count: 0}]")
		timed := func(method, path, body string) (string, time.Duration) {
			began := time.Now()
			return must(s.call(method, path, body)), time.Since(began)
		}
		for i := range 5_000 {
			line := fmt.Sprintf("<p>Line %%d of <b>order</b> %d, with <a href='https://example.com/'>a link</a></p>", i)
			timed(http.MethodPost, "/v1/messages", sendToOne(repeat(400, line, "\n")[:30_000]))
		}
		judged := make(chan time.Duration)
		go func() {
			_, took := timed(http.MethodGet, defaultBox+"/verdict", "")
			judged <- took
		}()
		pace := time.NewTicker(10 * time.Millisecond)
		for first = 0; first == 0; {
			select {
			case first = <-judged:
			case <-pace.C:
				_, took := timed(http.MethodPost, "/v1/messages", sendToOne("Hello"))
				slowestSend = max(slowestSend, took)
			}
		}
		verdict, took := timed(http.MethodGet, defaultBox+"/verdict", "")
		if slowestRepeat = max(slowestRepeat, took); !strings.HasPrefix(verdict, `{"passed":true`) {
			b.Fatal(verdict)
		}
		must(0, running.Close())
	}
	b.ReportMetric(first.Seconds(), "first-verdict-s")
	b.ReportMetric(slowestSend.Seconds()*1000, "slowest-send-ms")
	b.ReportMetric(slowestRepeat.Seconds()*1000, "second-verdict-ms")
}

func sendToOne(content string) string {
	return fmt.Sprintf(`{"subject":"s","fromAddress":"a@example.com","content":%q,`+
		`"recipients":[{"address":"jo@example.com"}]}`, content)
}
