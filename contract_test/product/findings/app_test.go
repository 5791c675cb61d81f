package findings_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/smtp"
	"strconv"
	"strings"
	"sync"

	"github.com/pkg/sftp"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// app is a small correct customer of all five vendors. It tries each thing a few times, waits as long as
// it is told to, asks before it sends a mail again, and verifies signatures.
type app struct {
	*rig.Rig
	impatient bool // it gives up on each request that a fault hits, as with a timeout but without the wait
	mails     int
	completed int // how many of its tasks have succeeded
	abandoned int
}

const (
	tries  = 4
	domain = "example.com"
	sender = "sender@" + domain
)

// flows has all that the app does with a vendor over a protocol.
var flows = map[string]func(*app){
	"surenotify": (*app).useSurenotify, "sp247": (*app).useLink, "eevid": (*app).useEevid,
	"qas": (*app).validate, "qas batch": (*app).runBatches, "everest": (*app).reportEvents,
}

// refused is a reply that is no success.
type refused struct{ rig.Reply }

func (r refused) Error() string { return fmt.Sprint("status ", r.Status) }

// retry reports whether the task has succeeded.
func (a *app) retry(task func() error) bool {
	for range tries {
		err := task()
		if err == nil {
			a.completed++
			return true
		}
		pause := "1"
		if reply := (refused{}); errors.As(err, &reply) {
			pause = cmp.Or(reply.Header.Get("Retry-After"), pause)
		}
		a.Advance(pause + "s")
	}
	a.abandoned++
	return false
}

// sendOnce asks after each failure whether the vendor has the mail, and sends it again only if not.
func (a *app) sendOnce(send func() error, wasSent func() (bool, error)) bool {
	failed := false
	return a.retry(func() error {
		var sent bool
		if failed && !a.retry(func() (err error) { sent, err = wasSent(); return err }) {
			return errors.New("the vendor does not say whether it has the mail")
		}
		if sent {
			return nil
		}
		failed = true
		return send()
	})
}

func (a *app) newRef() string {
	a.mails++
	return "mail" + strconv.Itoa(a.mails)
}

// patience returns a context for one exchange, which ends when an impatient app sees a fault hit.
func (a *app) patience() (ctx context.Context, done func()) {
	ctx, cancel := context.WithCancel(a.T.Context())
	if !a.impatient {
		return ctx, cancel
	}
	seen := rig.Must(strconv.Atoi(a.Get("/requests?limit=1").At("total")))
	var watching sync.WaitGroup
	watching.Go(func() {
		defer cancel()
		for ctx.Err() == nil {
			seen++
			path := fmt.Sprintf("/_mockmail/v1/sandboxes/default/requests?limit=1&wait=1m&min=%d", seen)
			if got, err := a.fetch(ctx, "GET", path, "", nil); err != nil || got.At("items.0.faults.0") != "" {
				return
			}
		}
	})
	return ctx, func() {
		cancel()
		watching.Wait()
	}
}

// fetch has a connection of its own, on which net/http repeats no request by itself.
func (a *app) fetch(ctx context.Context, method, path, body string, header http.Header) (rig.Reply, error) {
	req := rig.Must(http.NewRequestWithContext(ctx, method, a.URL+path, strings.NewReader(body)))
	req.Close = true
	req.Header = http.Header{"Content-Type": {"application/json"}}
	for name, values := range header {
		req.Header[name] = values
	}
	resp, err := (&http.Transport{}).RoundTrip(req)
	if err != nil {
		return rig.Reply{}, err
	}
	defer resp.Body.Close()
	content, err := io.ReadAll(resp.Body)
	return rig.Reply{T: a.T, Status: resp.StatusCode, Header: resp.Header, Body: string(content)}, err
}

func (a *app) call(method, path, body string, header http.Header) (rig.Reply, error) {
	ctx, done := a.patience()
	defer done()
	got, err := a.fetch(ctx, method, path, body, header)
	if err == nil && got.Status != http.StatusOK {
		err = refused{got}
	}
	return got, err
}

func (a *app) surenotify(method, path, body string) (rig.Reply, error) {
	return a.call(method, path, body, http.Header{"X-Api-Key": {a.Login.SurenotifyKey}})
}

func (a *app) useSurenotify() {
	do := func(method, path, body string) bool {
		return a.retry(func() error {
			got, err := a.surenotify(method, path, body)
			if method == "DELETE" && got.Status == 500 && got.Body == `{"success":false}` {
				return nil // it is gone already
			}
			return err
		})
	}
	receiver := rig.Listen(a.T, verifySignature)
	hooked := do("POST", "/v1/webhooks", `{"type":3,"url":"`+receiver.URL+`"}`)
	do("POST", "/v1/webhooks", `{"type":6,"url":"`+receiver.URL+`"}`)
	do("GET", "/v1/webhooks", "")
	created := do("POST", "/v1/domains/"+domain, "")
	if !created || !do("PUT", "/v1/domains/"+domain, "") {
		return
	}
	for _, mailbox := range []string{"%s@example.org", "bounce+%s@mockmail.test", "late-bounce+%s@mockmail.test"} {
		to := fmt.Sprintf(mailbox, a.newRef())
		query := "/v1/events?recipient=" + strings.ReplaceAll(to, "+", "%2B")
		a.sendOnce(func() error {
			_, err := a.surenotify("POST", "/v1/messages", rig.SendTo(to))
			return err
		}, func() (bool, error) {
			got, err := a.surenotify("GET", query, "")
			return err == nil && got.At("logs.0") != "", err
		})
		do("GET", query, "")
	}
	a.Advance("2m")
	if hooked {
		do("DELETE", "/v1/webhooks", `{"type":3}`)
	}
	do("DELETE", "/v1/domains/"+domain, "")
}

// verifySignature knows both readings of what is signed.
func verifySignature(_ int, post rig.Reply) int {
	event := post.At("event")
	for _, signed := range []string{event, map[string]string{"delivery": "3", "bounce": "6"}[event]} {
		if post.Header.Get("X-Surenotify-Signature") == rig.Signature(post.At("mail.id")+signed) {
			return http.StatusOK
		}
	}
	return http.StatusUnauthorized
}

func (a *app) link(method, path, body string) (rig.Reply, error) {
	login := http.Header{"Authorization": {rig.Basic(a.Login.LinkUser, a.Login.LinkPassword)}}
	return a.call(method, "/email/v1"+path, body, login)
}

func (a *app) useLink() {
	a.Control("POST", "/webhooks", `{"vendor":"sp247","url":"`+rig.Listen(a.T, nil).URL+`"}`)
	hasStatus := func(ref string) (bool, error) {
		got, err := a.link("GET", "/platform/EMAILC/partner/11111111111/ref/"+ref, "")
		if got.Status == http.StatusNotFound {
			return false, nil
		}
		return err == nil, err
	}
	zip := `"bodyDocuments":["a.txt"],"content":{"type":"EMAIL","subject":"Hi","data":"` +
		rig.ZipOf("a.txt", "Hi") + `"}`
	var sent []string
	for _, path := range []string{"/send", "/compose", "/send", "/compose", "/send", "/compose"} {
		ref := a.newRef()
		item := rig.LinkItem("late-bounce+"+ref+"@mockmail.test", ref)
		if path == "/compose" {
			envelope, _, _ := strings.Cut(item, `"data"`)
			item = envelope + zip + "}"
		}
		send := func() error {
			_, err := a.link("POST", path, "["+item+"]")
			return err
		}
		if a.sendOnce(send, func() (bool, error) { return hasStatus(ref) }) {
			sent = append(sent, ref)
		}
	}
	a.Advance("5m")
	for _, ref := range sent {
		a.retry(func() error {
			_, err := hasStatus(ref)
			return err
		})
	}
}

// eevid returns the code of the error in the body, such as "1.1", or "".
func (a *app) eevid(path string) (code string, err error) {
	got, err := a.call("GET", "/srv/"+path, "", nil)
	if err != nil && got.Status != http.StatusNotFound {
		return "", err
	}
	if code, _, _ = strings.Cut(got.At("error"), " "); code != "" && code != "1.1" {
		return code, refused{got}
	}
	return code, nil
}

func (a *app) useEevid() {
	key := a.Login.EevidKey
	ask := func(path string) {
		a.retry(func() error {
			_, err := a.eevid(path)
			return err
		})
	}
	for range 4 {
		ref := a.newRef()
		search := "search/" + key + "/xfield/" + ref
		a.sendOnce(func() error { return a.mail(ref) }, func() (bool, error) {
			code, err := a.eevid(search)
			return code == "", err
		})
		ask(search)
	}
	ask("jlist/" + key + "/20260101/20261231/full")
	ask("jdemolist/" + key + "/20260101/20261231")
}

func (a *app) mail(ref string) error {
	password := a.Get("").At("credentials.eevid.password")
	ctx, done := a.patience()
	defer done()
	conn, err := net.Dial("tcp", a.SMTPAddr)
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	c, err := smtp.NewClient(conn, "127.0.0.1")
	if err != nil {
		return err
	}
	defer func() { _ = c.Quit() }()
	if err := c.Auth(smtp.PlainAuth("", sender, password, "127.0.0.1")); err != nil {
		return err
	}
	return rig.Transact(c, sender, "Subject: Notice\r\nX-eEvid-SourceID: "+ref+"\r\n\r\nHello\r\n", ref+"@example.org")
}

func (a *app) validate() {
	ask := func(address string) (retry string) {
		a.retry(func() error {
			got, err := a.call("GET", "/v2/validity/"+address+"?timeout=5&key=test-key", "", nil)
			if err == nil {
				retry = got.At("retry")
			}
			return err
		})
		return retry
	}
	greylisted := "greylist+" + a.newRef() + "@mockmail.test"
	retry := ask(greylisted)
	for range 5 {
		ask(a.newRef() + "@example.org")
	}
	if retry != "" {
		a.Advance(retry + "s")
		ask(greylisted)
	}
}

// withSFTP runs a task in a session of its own.
func (a *app) withSFTP(task func(rig.Batches) error) bool {
	return a.retry(func() error {
		conn, err := a.DialSSH("ssh-ed25519")
		if err != nil {
			return err
		}
		defer conn.Close()
		client, err := sftp.NewClient(conn)
		if err != nil {
			return err
		}
		return task(rig.Batches{Client: client})
	})
}

func (a *app) runBatches() {
	for range 3 {
		a.runBatch()
	}
}

// runBatch withdraws a job that takes too long, and uploads its file again if rows are missing.
func (a *app) runBatch() {
	a.retry(func() error {
		name := a.newRef() + ".csv"
		if !a.withSFTP(func(b rig.Batches) error { return b.Put("incoming/"+name, rig.SmallCSV) }) {
			return errors.New("no upload")
		}
		a.Advance("1m")
		var result string
		a.withSFTP(func(b rig.Batches) (err error) {
			if _, err := b.Stat("incoming/" + name); err == nil {
				return b.Remove("incoming/" + name)
			}
			result, err = b.Read("outgoing/" + name)
			return err
		})
		if strings.Count(result, "\n") != strings.Count(rig.SmallCSV, "\n") {
			return errors.New("the result is not whole")
		}
		return nil
	})
}

func (a *app) reportEvents() {
	for range 3 {
		id := a.newRef()
		for _, event := range []string{"created", "delivered"} {
			a.retry(func() error {
				_, err := a.call("POST", "/webhooks/"+a.Login.EverestKey,
					`[{"event":"`+event+`","messageId":"`+id+`","to":"jo@example.org"}]`, nil)
				return err
			})
		}
	}
}
