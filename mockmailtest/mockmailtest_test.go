package mockmailtest_test

import (
	"net/smtp"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/mockmailtest"
)

func TestOptionsDurationsAndReset(t *testing.T) {
	mm := mockmailtest.New(t, mockmailtest.WithScenarioFiles("bounce-storm"),
		mockmailtest.WithScenario("clock: {start: 2030-01-01}"))
	mm.AddFault(mockmailtest.Fault{
		From: time.Minute, Until: time.Hour, RateLimit: 1, RatePer: time.Second, Delay: time.Microsecond,
	})
	var got []string
	for _, pause := range []time.Duration{0, 0, time.Minute, 0, time.Hour} {
		mm.Advance(pause)
		got = append(got, sendWelcome(mm.Client(), "test-key", "jo@example.com")[:3])
	}
	if bounced := len(mm.Messages(mockmailtest.Query{State: "bounced"})); strings.Join(got,
		" ") != "200 200 200 429 200" || bounced != 3 {
		t.Fatal(got, bounced)
	}
	mm.Reset()
	if mm.Now().Format(time.DateTime) != "2030-01-01 00:00:00" {
		t.Fatal(mm.Now())
	}
}

func TestFaultHasEveryFieldOfAScenarios(t *testing.T) {
	for _, f := range schema.Fields(reflect.TypeFor[fault.Spec]()) {
		name := reflect.TypeFor[fault.Spec]().FieldByIndex(f.Index).Name
		if _, found := reflect.TypeFor[mockmailtest.Fault]().FieldByName(name); !found {
			t.Errorf("Fault lacks %s", name)
		}
	}
}

func TestAFailedTestGetsTheCauseAndTheFindings(t *testing.T) {
	inner := new(exampleT)
	defer func() {
		cause, _ := recover().(string)
		inner.end()
		if !strings.Contains(cause, `did you mean "send"`) || len(inner.log) != 1 ||
			!strings.Contains(inner.log[0], "bad-credentials") {
			t.Fatal(cause, inner.log)
		}
	}()
	mm := mockmailtest.New(inner)
	sendWelcome(mm.Client(), "wrong", "jo@example.com")
	mm.AddFault(mockmailtest.Fault{Operation: "snd", Status: 500})
}

func TestSendMailWorksWithoutSTARTTLS(t *testing.T) {
	mm := mockmailtest.New(t, mockmailtest.WithoutSTARTTLS())
	if err := smtp.SendMail(mm.SMTPAddr, nil, mm.Credentials.Eevid.Email,
		[]string{"jo@example.org"}, []byte("Subject: Notice\r\n\r\nHello\r\n")); err != nil {
		t.Fatal(err)
	}
	if m := mm.WaitForMessage(mockmailtest.Query{Vendor: "eevid", Body: "HELLO"}); m.Text != "Hello\r\n" {
		t.Fatalf("%+v", m)
	}
}

func TestATestFailsUnlessItsScenariosExpectationsAreMet(t *testing.T) {
	const scenario = "expect: [{name: for Jo, messages: {to: jo@example.com}}]"
	mm := mockmailtest.New(t, mockmailtest.WithScenario(scenario))
	sendWelcome(mm.Client(), mm.Credentials.Surenotify.APIKey, "jo@example.com")

	inner := new(exampleT)
	box := mm.NewSandbox(inner, scenario)
	sendWelcome(mm.Client(), box.Credentials.Surenotify.APIKey, "joe@example.com")
	defer func() {
		cause, _ := recover().(string)
		if !strings.Contains(cause, `"for Jo": got 0, want at least 1`) || !strings.Contains(cause, "joe@example.com") {
			t.Fatalf("the cause is %q", cause)
		}
	}()
	inner.end()
}

func TestAFaultCanBeAQuota(t *testing.T) {
	mm := mockmailtest.New(t)
	mm.AddFault(mockmailtest.Fault{Account: "first", RateMails: 1, RatePer: time.Hour})
	for range 2 {
		sendWelcome(mm.Client(), mm.Credentials.Surenotify.APIKey, "jo@example.com")
	}
	if got := mm.Messages(mockmailtest.Query{}); len(got) != 1 {
		t.Fatal(got)
	}
}

func TestAFailedTestHearsOnlyOfTheSandboxThatItUsed(t *testing.T) {
	inner := new(exampleT)
	box := mockmailtest.New(inner).NewSandbox(inner, "seed: 7")
	inner.failed = true
	inner.end()
	if len(inner.log) != 1 || !strings.Contains(inner.log[0], "sandbox "+box.ID+", seed 7") {
		t.Fatal(inner.log)
	}
}

func TestASandboxHasItsTestsName(t *testing.T) {
	mm := mockmailtest.New(t)
	mm.NewSandbox(t, "")
	reply, err := mm.Client().Get(mm.URL + "/_mockmail/v1/sandboxes?min=1&wait=0&label=" + t.Name())
	if err != nil || reply.Body.Close() != nil || reply.StatusCode != 200 {
		t.Fatal(reply, err)
	}
}

type skippedT struct{ exampleT }

func (*skippedT) Skipped() bool { return true }

func TestASkippedTestIsNotHeldToItsExpectations(t *testing.T) {
	inner := new(skippedT)
	mockmailtest.New(inner, mockmailtest.WithScenario("expect: [{messages: {}}]"))
	if failure := failureOf(inner.end); failure != "" {
		t.Fatal(failure)
	}
}
