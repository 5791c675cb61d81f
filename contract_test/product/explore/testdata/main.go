// Command testdata is an app with one send and two webhooks, in a sandbox of its own. Its arguments are its bugs.
package main

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync"
	"time"
)

func has(bug string) bool { return slices.Contains(os.Args[1:], bug) }

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

type app struct {
	sandbox, key string
	client       http.Client

	mu     sync.Mutex
	state  string
	events int
}

// refused is a reply that says that nothing has happened.
type refused struct{ retryAfter string }

func (refused) Error() string { return "refused" }

func (a *app) call(method, path, body string, into any) error {
	req, err := http.NewRequest(method, os.Getenv("MOCKMAIL_URL")+path, strings.NewReader(body))
	must(err)
	req.Header = http.Header{"Content-Type": {"application/json"}, "X-Api-Key": {a.key}}
	req.Close = true // or Go would repeat a query by itself
	client := &a.client
	if strings.HasPrefix(path, "/_mockmail") {
		client = http.DefaultClient
		req.Header.Set("Authorization", "Bearer "+os.Getenv("MOCKMAIL_TOKEN"))
	}
	reply, err := client.Do(req)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	if reply.StatusCode >= 300 {
		return refused{reply.Header.Get("Retry-After")}
	}
	return json.NewDecoder(reply.Body).Decode(into)
}

func (a *app) advance(by string) {
	must(a.call("POST", "/_mockmail/v1/sandboxes/"+a.sandbox+"/clock/advance", `{"by":"`+by+`"}`, new(struct{})))
}

// sent asks whether a mail has gone out, after a send whose reply has not come.
func (a *app) sent(to string) bool {
	var events struct{ Logs []json.RawMessage }
	err := a.call("GET", "/v1/events?recipient="+url.QueryEscape(to), "", &events)
	if !has("hopeful-lookup") {
		must(err)
	}
	return len(events.Logs) > 0
}

func (a *app) send(to, subject string) error {
	mail := fmt.Sprintf(`{"subject":%q,"fromAddress":"shop@example.com","content":"Hi","recipients":[{"address":%q}]}`,
		subject, to)
	for try := 0; try < 3 || has("storm"); try++ {
		var reply struct{ Failure map[string]string }
		var refusal refused
		switch err := a.call("POST", "/v1/messages", mail, &reply); {
		case err == nil && len(reply.Failure) > 0 && !has("overlooks-failure"):
			return errors.New("the recipient is rejected")
		case err == nil:
			return nil
		case errors.As(err, &refusal):
			if refusal.retryAfter != "" && !has("impatient") {
				a.advance(refusal.retryAfter + "s")
			}
		case !has("blind-retry") && a.sent(to):
			return nil
		}
	}
	return errors.New("the mail could not be sent")
}

func (a *app) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var hook struct {
		Event string
		Mail  struct{ ID string }
	}
	must(json.NewDecoder(r.Body).Decode(&hook))
	mac := hmac.New(sha256.New, []byte(a.key))
	_, _ = io.WriteString(mac, hook.Mail.ID+hook.Event)
	if r.Header.Get("X-Surenotify-Signature") != hex.EncodeToString(mac.Sum(nil)) && !has("trusting") {
		w.WriteHeader(http.StatusUnauthorized)
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.events++
	fmt.Println(hook.Event)
	if a.state != "bounce" || has("last-wins") {
		a.state = hook.Event
	}
}

func main() {
	a := new(app)
	if !has("no-timeout") {
		a.client.Timeout = time.Second
	}
	if has("brief") { // one query, which makes for the shortest search
		a.key = os.Getenv("MOCKMAIL_SURENOTIFY_API_KEY")
		must(a.call("GET", "/v1/events", "", new(struct{})))
		return
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(err)
	go func() { must(http.Serve(listener, a)) }()
	var box struct {
		ID          string
		Credentials struct{ Surenotify map[string]string }
	}
	scenario := fmt.Sprintf(`{clock: {frozen: true}, vendors: {surenotify: {webhooks: {delivery: %q, bounce: %[1]q}}}}`,
		"http://"+listener.Addr().String())
	must(a.call("POST", "/_mockmail/v1/sandboxes", scenario, &box))
	a.sandbox, a.key = box.ID, box.Credentials.Surenotify["api_key"]

	to := "late-bounce+" + strings.ToLower(rand.Text()) + "@mockmail.test"
	if has("delivers") {
		to = "jo@example.com"
	}
	if has("wrong-key") {
		a.key = "wrong"
		_ = a.send(to, "Hello") // nobody hears of the error
		return
	}
	a.meddle(scenario)
	subject := "Your code is " + rand.Text()
	must(a.send(to, subject))
	a.advance("1h")
	a.mu.Lock()
	state, events := a.state, a.events
	a.mu.Unlock()
	if has("reminds") && state != "bounce" { // which is no bug
		must(a.send(to, subject))
	}
	if has("nags") && state == "bounce" {
		must(a.send(to, "Are you there?"))
	}
	if file := os.Getenv("APP_STATE"); file != "" {
		must(os.WriteFile(file, fmt.Appendf(nil, "%s %d\n", state, events), 0o600))
	} else if state != "bounce" && !has("delivers") {
		log.Fatalf("the address is marked %q", state)
	}
	if has("tidy") { // nor is this
		if err := a.call("DELETE", "/_mockmail/v1/sandboxes/"+a.sandbox, "", nil); !errors.Is(err, io.EOF) {
			log.Fatalf("a deletion has no reply, but: %v", err)
		}
	}
}
