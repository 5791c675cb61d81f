package mockmailtest_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/mockmailtest"
)

const (
	expectsWelcome = "expect: [{name: a welcome, messages: {subject: Welcome}}]"
	welcomeIsUnmet = `"a welcome": got 0, want at least 1`
)

// failuresAtEnd runs all of a test's cleanups, as package testing does, and returns what they fail with.
func failuresAtEnd(t *exampleT) (failures string) {
	for _, cleanup := range slices.Backward(t.cleanups) {
		failures += failureOf(cleanup)
	}
	return failures
}

func TestClosingTheServerKeepsEveryVerdict(t *testing.T) {
	t.Parallel()
	for name, closeServer := range map[string]func(*mockmailtest.Server, *exampleT){
		"once":         func(mm *mockmailtest.Server, _ *exampleT) { _ = mm.Close() },
		"twice":        func(mm *mockmailtest.Server, _ *exampleT) { _, _ = mm.Close(), mm.Close() },
		"in a cleanup": func(mm *mockmailtest.Server, t *exampleT) { t.Cleanup(func() { _ = mm.Close() }) },
		"at its end":   func(*mockmailtest.Server, *exampleT) {},
	} {
		t.Run(name, func(t *testing.T) {
			ofServer, ofUnmet, ofMet := new(exampleT), new(exampleT), new(exampleT)
			mm := mockmailtest.New(ofServer, mockmailtest.WithScenario(expectsWelcome))
			mm.NewSandbox(ofUnmet, expectsWelcome)
			met := mm.NewSandbox(ofMet, expectsWelcome)
			sendWelcome(mm.Client(), met.Credentials.Surenotify.APIKey, "jo@example.com")
			closeServer(mm, ofServer)

			for _, inner := range []*exampleT{ofServer, ofUnmet} {
				if got := failuresAtEnd(inner); strings.Count(got, welcomeIsUnmet) != 1 {
					t.Errorf("a test with an unmet expectation ends with %q", got)
				}
			}
			if got := failuresAtEnd(ofMet); got != "" {
				t.Errorf("a test with a met expectation ends with %q", got)
			}
			if len(ofUnmet.log) != 1 || !strings.Contains(ofUnmet.log[0], ", seed ") {
				t.Errorf("the failed test has no digest: %q", ofUnmet.log)
			}
		})
	}
}

func TestADeferredCloseDoesNotFailAGoodTest(t *testing.T) {
	t.Parallel()
	mm := mockmailtest.New(t, mockmailtest.WithScenario(expectsWelcome))
	defer mm.Close()
	mm.NewSandbox(t, "")
	sendWelcome(mm.Client(), "test-key", "jo@example.com")
}

func TestASkippedTestMayCloseItsServer(t *testing.T) {
	t.Parallel()
	inner := new(skippedT)
	_ = mockmailtest.New(inner, mockmailtest.WithScenario(expectsWelcome)).Close()
	if got := failuresAtEnd(&inner.exampleT); got != "" {
		t.Fatal(got)
	}
}

func TestARestoreKeepsTheExpectations(t *testing.T) {
	t.Parallel()
	mm, inner := mockmailtest.New(t), new(exampleT)
	mm.NewSandbox(inner, expectsWelcome).Restore(mm.NewSandbox(t, "").Snapshot())
	if got := failuresAtEnd(inner); !strings.Contains(got, welcomeIsUnmet) {
		t.Fatalf("it ends with %q", got)
	}
}

func TestAVerdictThatCannotBeFetchedFailsTheTest(t *testing.T) {
	t.Parallel()
	for name, takeAway := range map[string]func(*mockmailtest.Server, *mockmailtest.Sandbox){
		"the server has stopped": func(mm *mockmailtest.Server, _ *mockmailtest.Sandbox) { _ = mm.Server.Close() },
		"the sandbox is deleted": func(mm *mockmailtest.Server, box *mockmailtest.Sandbox) {
			req, _ := http.NewRequest(http.MethodDelete, mm.URL+"/_mockmail/v1/sandboxes/"+box.ID, nil)
			if reply, err := mm.Client().Do(req); err != nil || reply.Body.Close() != nil {
				t.Fatal(err)
			}
		},
	} {
		inner := new(exampleT)
		mm := mockmailtest.New(inner)
		box := mm.NewSandbox(inner, "")
		takeAway(mm, box)
		if got := failuresAtEnd(inner); !strings.Contains(got, "sandbox "+box.ID+" cannot be checked") {
			t.Errorf("%s: it ends with %q", name, got)
		}
	}
}
