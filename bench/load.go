package main

import (
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	smallMail = `{"subject":"Welcome","fromName":"Shop","fromAddress":"shop@example.com","content":"<p>Hello ` +
		`{{name}}</p>","recipients":[{"name":"Bob","address":"bob@example.com","variables":{"name":"Bob"}}]}`
	validationPath = "/v2/validity/bob@example.com?timeout=5&key=test-key"
)

// server is a contender, running.
type server struct {
	cmd *exec.Cmd
	url string
	key string // at Surenotify
}

// start returns when a send has been answered, and tells how long that took.
func (c *contender) start() (*server, time.Duration) {
	probe := must(net.Listen("tcp", "127.0.0.1:0"))
	_ = probe.Close()
	s := &server{c.command(probe.Addr().(*net.TCPAddr).Port), "http://" + probe.Addr().String(), "test-key"}
	began := time.Now()
	must(0, s.cmd.Start())
	for {
		if _, err := s.call(http.MethodPost, "/v1/messages", smallMail); err == nil {
			return s, time.Since(began)
		} else if time.Since(began) > time.Minute {
			s.stop()
			panic(err)
		}
		time.Sleep(500 * time.Microsecond) // Go rounds this up to about a millisecond
	}
}

func (s *server) stop() {
	_ = s.cmd.Process.Signal(os.Interrupt)
	_ = s.cmd.Wait()
}

func (s *server) call(method, path, body string) (string, error) {
	req := must(http.NewRequest(method, s.url+path, strings.NewReader(body)))
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("x-api-key", s.key)
	req.SetBasicAuth("test", "test")
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return "", err
	}
	defer resp.Body.Close()
	reply, err := io.ReadAll(resp.Body)
	if resp.StatusCode >= 300 {
		return "", fmt.Errorf("%s: %s %s", path, resp.Status, reply)
	}
	return string(reply), err
}

func number(pattern, text string) float64 {
	return must(strconv.ParseFloat(regexp.MustCompile(pattern).FindStringSubmatch(text)[1], 64))
}

// megabytes reads VmRSS, the resident memory, or VmHWM, its peak.
func (s *server) megabytes(field string) float64 {
	return number(field+`:\s+(\d+) kB`,
		string(must(os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid))))) * 1024 / 1e6
}

func wrk(duration time.Duration, args ...string) (rate float64, requests int) {
	report := run(append([]string{
		"wrk", "-t1", "-c32", "--timeout=30s", fmt.Sprintf("-d%.0fs", duration.Seconds()),
	}, args...)...)
	if strings.Contains(report, "Non-2xx") || strings.Contains(report, "Socket errors") {
		panic("some requests failed:\n" + report)
	}
	return number(`Requests/sec:\s+([\d.]+)`, report), int(number(`(\d+) requests in`, report))
}

// timeStarts takes turns in an order that changes, since a start is slower after
// a large process has emptied the caches.
func timeStarts(times int, contenders ...*contender) {
	for range times {
		for _, i := range rand.Perm(len(contenders)) {
			s, took := contenders[i].start()
			contenders[i].starts = append(contenders[i].starts, took.Seconds()*1000)
			s.stop()
		}
	}
}

func sendScript(dir string) string {
	return write(filepath.Join(dir, "send.lua"), fmt.Sprintf(
		"wrk.method = 'POST'\nwrk.body = [==[%s]==]\nwrk.headers['Content-Type'] = 'application/json'\n"+
			"wrk.headers['x-api-key'] = 'test-key'\n", smallMail))
}

// load takes turns, so that a noisy spell on the machine hits every contender.
func load(dir string, contenders []*contender, rounds int, duration time.Duration) {
	script := sendScript(dir)
	servers := map[*contender]*server{}
	for _, c := range contenders {
		servers[c], _ = c.start()
		defer servers[c].stop()
		time.Sleep(time.Second)
		c.idleMB = servers[c].megabytes("VmRSS")
	}
	for round := range rounds + 1 { // the first is a warm-up
		for _, c := range contenders {
			rate, requests := wrk(duration, "-s", script, servers[c].url+"/v1/messages")
			c.requests, c.peakMB = c.requests+requests, servers[c].megabytes("VmHWM")
			log.Printf("round %d, %s: %.0f sends/s", round, c.name, rate)
			if round > 0 {
				c.sends = append(c.sends, rate)
			}
			if round > 0 && c.qas {
				rate, _ = wrk(duration, servers[c].url+validationPath)
				c.validations = append(c.validations, rate)
				log.Printf("round %d, %s: %.0f validations/s", round, c.name, rate)
			}
		}
	}
}
