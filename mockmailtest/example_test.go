package mockmailtest_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/mockmailtest"
)

// exampleT stands in for the *testing.T that a real test has.
type exampleT struct {
	cleanups []func()
	log      []string
	failed   bool
}

func (t *exampleT) Helper()          {}
func (t *exampleT) Cleanup(f func()) { t.cleanups = append(t.cleanups, f) }
func (t *exampleT) Failed() bool     { return t.failed }
func (t *exampleT) Logf(format string, args ...any) {
	t.log = append(t.log, fmt.Sprintf(format, args...))
}

func (t *exampleT) Fatalf(format string, args ...any) {
	t.failed = true
	panic(fmt.Sprintf(format, args...))
}

func (t *exampleT) end() {
	for _, f := range slices.Backward(t.cleanups) {
		f()
	}
}

// sendWelcome is the code under test. It has the vendor's real address built in.
func sendWelcome(client *http.Client, key, to string) string {
	req, _ := http.NewRequest(http.MethodPost, "https://mail.surenotifyapi.com/v1/messages", strings.NewReader(
		`{"subject":"Welcome","fromAddress":"shop@example.com",`+
			`"content":"<a href='https://example.com/confirm'>Confirm</a>","recipients":[{"address":"`+to+`"}]}`))
	req.Header.Set("x-api-key", key)
	req.Header.Set("Content-Type", "application/json")
	reply, err := client.Do(req)
	if err != nil {
		return "no reply"
	}
	defer reply.Body.Close()
	return reply.Status
}

func ExampleNew() {
	t := new(exampleT)
	defer t.end()

	mm := mockmailtest.New(t)
	sendWelcome(mm.Client(), mm.Credentials.Surenotify.APIKey, "late-bounce@mockmail.test")
	for range 3 {
		m := mm.WaitForMessage(mockmailtest.Query{Subject: "Welcome"})
		fmt.Println(m.State, m.LinkTargets)
		mm.Advance(6 * time.Second)
	}
	// Output:
	// queued [https://example.com/confirm]
	// delivered [https://example.com/confirm]
	// bounced [https://example.com/confirm]
}

func ExampleSandbox_AddFault() {
	t := new(exampleT)
	defer t.end()

	mm := mockmailtest.New(t)
	mm.AddFault(mockmailtest.Fault{Vendor: "surenotify", Times: 1, Drop: "after"})
	fmt.Println(sendWelcome(mm.Client(), "test-key", "jo@example.com"))
	fmt.Println(sendWelcome(mm.Client(), "test-key", "jo@example.com"))
	fmt.Println(len(mm.Messages(mockmailtest.Query{To: "jo@example.com"})), mm.Findings()[0].Code)
	// Output:
	// no reply
	// 200 OK
	// 2 duplicate-send
}

func ExampleSandbox_Requests() {
	t := new(exampleT)
	defer t.end()

	mm := mockmailtest.New(t)
	mm.AddFault(mockmailtest.Fault{Operation: "send", Times: 2, Status: 503})
	for sendWelcome(mm.Client(), "test-key", "jo@example.com") != "200 OK" {
		mm.Advance(time.Second)
	}
	// It retried twice.
	for _, r := range mm.Requests(mockmailtest.RequestQuery{Operation: "send"}) {
		fmt.Println(r.Status)
	}
	// Output:
	// 200
	// 503
	// 503
}

func ExampleServer_NewSandbox() {
	t := new(exampleT)
	defer t.end()

	mm := mockmailtest.New(t)
	down, up := mm.NewSandbox(t, "faults: [{status: 503}]"), mm.NewSandbox(t, "")
	fmt.Println(sendWelcome(mm.Client(), down.Credentials.Surenotify.APIKey, "jo@example.com"))
	fmt.Println(sendWelcome(mm.Client(), up.Credentials.Surenotify.APIKey, "jo@example.com"))
	// Output:
	// 503 Service Unavailable
	// 200 OK
}
