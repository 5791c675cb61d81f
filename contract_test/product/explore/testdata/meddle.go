package main

import (
	"io"
	"log"
	"net/http"
	"os"
	"strings"
)

// control calls the control API of the app's sandbox, and dies if the status is another.
func (a *app) control(status int, method, path, body string) string {
	url := os.Getenv("MOCKMAIL_URL") + "/_mockmail/v1/sandboxes/" + a.sandbox + path
	req, err := http.NewRequest(method, url, strings.NewReader(body))
	must(err)
	if strings.HasPrefix(body, "PK") {
		req.Header.Set("Content-Type", "application/zip")
	}
	reply, err := http.DefaultClient.Do(req)
	must(err)
	text, err := io.ReadAll(reply.Body)
	must(err)
	must(reply.Body.Close())
	if reply.StatusCode != status {
		log.Fatalf("%s %s: %s %s", method, path, reply.Status, text)
	}
	return string(text)
}

func (a *app) expect(path, part string) {
	if text := a.control(200, "GET", path, ""); !strings.Contains(text, part) {
		log.Fatalf("%s lacks %s: %s", path, part, text)
	}
}

// meddle does what a suite does to its sandbox between tests. None of it is a bug.
func (a *app) meddle(scenario string) {
	if has("clears") {
		for _, list := range []string{"/faults", "/mailboxes"} {
			a.control(404, "DELETE", list+"/1", "")
			a.control(404, "DELETE", list+"/overlay-1", "")
			a.control(204, "DELETE", list, "")
		}
	}
	if has("resets") {
		a.control(200, "POST", "/reset", "")
	}
	if has("replaces") {
		a.control(200, "PUT", "/scenario", scenario)
		a.control(200, "PUT", "/scenario?keep=9", "clock: {start: 2020-01-01}")
	}
	if has("restores") {
		a.control(200, "PUT", "/snapshot", a.control(200, "GET", "/snapshot", ""))
	}
	if file := os.Getenv("APP_SNAPSHOT"); file != "" {
		snapshot, err := os.ReadFile(file)
		must(err)
		a.control(200, "PUT", "/snapshot", string(snapshot))
		a.control(200, "PUT", "/scenario", scenario) // which has this run's webhooks
	}
	if has("shadows") {
		a.control(200, "PUT", "/scenario?keep=9", `mailboxes: [{name: bounce, match: "*", timeline: [{do: deliver}]}]`)
		a.control(201, "POST", "/mailboxes", `{match: "*", timeline: [{do: deliver}]}`)
	}
	if has("inspects") {
		a.inspect()
	}
}

// inspect dies if the sandbox shows a rule that the app has not made.
func (a *app) inspect() {
	a.expect("", `"faults":0`)
	a.expect("/faults", `"total":0`)
	a.expect("/mailboxes", `"total":0`)
	for _, path := range []string{"", "/scenario", "/scenario.yaml", "/setup", "/activity"} {
		if text := a.control(200, "GET", path, ""); strings.Contains(text, "overlay") || strings.Contains(text, " #1") {
			log.Fatalf("%s shows a rule: %s", path, text)
		}
	}
	a.control(201, "POST", "/faults", "{vendor: qas, status: 503}")
	a.control(201, "POST", "/mailboxes", "{match: nobody@example.com, like: full}")
	a.control(204, "DELETE", "/faults/1", "")
	a.control(204, "DELETE", "/mailboxes/1", "")
}
