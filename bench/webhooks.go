package main

import (
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"sync/atomic"
	"time"
)

// receiver counts webhooks, and answers each after a pause.
type receiver struct {
	url        string
	pause      atomic.Int64
	got        atomic.Int64
	open, most atomic.Int64
}

func newReceiver() *receiver {
	l := must(net.Listen("tcp", "127.0.0.1:0"))
	r := &receiver{url: "http://" + l.Addr().String() + "/hook"}
	go func() { log.Fatal(http.Serve(l, r)) }()
	return r
}

func (r *receiver) ServeHTTP(_ http.ResponseWriter, post *http.Request) {
	r.most.Store(max(r.most.Load(), r.open.Add(1)))
	defer r.open.Add(-1)
	_, _ = io.Copy(io.Discard, post.Body)
	time.Sleep(time.Duration(r.pause.Load()))
	r.got.Add(1)
}

// drained waits until no more come, and returns how long after now the last one came.
func (r *receiver) drained() (last time.Duration) {
	began := time.Now()
	for seen := r.got.Load(); time.Since(began) < last+2*time.Second; time.Sleep(10 * time.Millisecond) {
		if now := r.got.Load(); now != seen {
			seen, last = now, time.Since(began)
		}
	}
	return last
}

// hooked is mockmail with a webhook for deliveries, which come a second after their sends.
func hooked(plain *contender, r *receiver) *contender {
	return plain.with("mockmail", "--scenario-text", `vendors: {surenotify: {webhooks: {delivery: "`+r.url+`"}}}`)
}

// measureWebhooks loads servers that post a webhook for each send, in turn with the floor, which posts none.
func measureWebhooks(dir string, r *receiver, contenders []*contender, rounds int, duration time.Duration) {
	type result struct {
		sends, hooks, lags []float64
		made, got          int
	}
	servers, results := make([]*server, len(contenders)), make([]result, len(contenders))
	for i, c := range contenders {
		servers[i], _ = c.start()
		defer servers[i].stop()
	}
	r.drained()
	for round := range rounds + 1 { // the first is a warm-up
		for i, c := range contenders {
			r.got.Store(0)
			rate, requests := wrk(duration, "-s", sendScript(dir), servers[i].url+"/v1/messages")
			hooks, lag := float64(r.got.Load())/duration.Seconds(), r.drained().Seconds()
			log.Printf("round %d, %s: %.0f sends/s, %.0f webhooks/s, the last %.1f s later",
				round, c.name, rate, hooks, lag)
			if res := &results[i]; round > 0 {
				res.sends, res.hooks, res.lags = append(res.sends,
					rate), append(res.hooks, hooks), append(res.lags, lag)
				res.made, res.got = res.made+requests, res.got+int(r.got.Load())
			}
		}
	}
	fmt.Println(
		"\n| With a webhook | Sends/s | Webhooks/s | Of the floor | The last comes after | Webhooks per send | Peak |" +
			"\n|---|---|---|---|---|---|---|")
	for i, res := range results {
		fmt.Printf("| %s | %.0f | %.0f | %.2f | %.1f s | %.3f | %.0f MB |\n", contenders[i].name, median(res.sends),
			median(res.hooks), median(res.hooks)/median(results[0].sends), median(res.lags),
			float64(res.got)/float64(res.made), servers[i].megabytes("VmHWM"))
	}
}

// measureSlowReceiver loads a server whose receiver takes a tenth of a second.
func measureSlowReceiver(dir string, plain *contender, duration time.Duration) {
	r := newReceiver()
	r.pause.Store(int64(100 * time.Millisecond))
	s, _ := hooked(plain, r).start()
	defer s.stop()
	rate, _ := wrk(duration, "-s", sendScript(dir), s.url+"/v1/messages")
	fmt.Printf(
		"\nWith a receiver that takes 100 ms: %.0f sends/s, at most %d requests at once, and a peak of %.0f MB.\n",
		rate, r.most.Load(), s.megabytes("VmHWM"))
}
