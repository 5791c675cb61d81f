package summary

import (
	"context"
	"fmt"
	"slices"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// Get decodes the reply to a GET of a path below one sandbox of a running server.
type Get func(path string, into any) error

const whole = "limit=1000000000"

// Inspect judges a sandbox of a running server as it stands.
func Inspect(get Get, p Policy) (*Report, error) {
	var box struct {
		ID          string              `json:"id"`
		Label       string              `json:"label"`
		Seed        int64               `json:"seed"`
		Credentials map[string]struct{} `json:"credentials"` // its keys are the vendors
	}
	if err := get("", &box); err != nil {
		return nil, err
	} else if box.ID == "" || len(box.Credentials) == 0 {
		return nil, strangeReply("the sandbox")
	}
	t := New(context.Background(), control.Judge{})
	for vendor := range box.Credentials { // before the findings, since looking at traffic can add one
		requests, err := getList[struct{}](get, "requests", "limit=0&vendor="+vendor)
		if err != nil {
			return nil, err
		} else if requests.Total > 0 {
			t.requests[vendor] = requests.Total
		}
	}
	var verdict control.Verdict
	if err := get("/verdict", &verdict); err != nil {
		return nil, err
	} else if verdict.Checks == nil || verdict.Passed != control.AllPassed(verdict.Checks) {
		return nil, strangeReply("the verdict")
	}
	findings, err := getList[journal.Finding](get, "findings", "severity=all&"+whole)
	if err != nil {
		return nil, err
	}
	t.addChecks(place(append(verdict.Checks, lostFindings(findings, p)...), box.ID, box.Label))
	for f := range controlapi.Backward(findings.Items) {
		t.add(&f)
	}
	if err := t.fetchRules(get); err != nil {
		return nil, err
	}
	return t.End(p, box.Seed, nil), nil
}

// strangeReply is for JSON that lacks what mockmail always sends. Read as it is, it would say that nothing is wrong.
func strangeReply(what string) error {
	return fmt.Errorf("there is no verdict, since the reply for %s is not one of mockmail's", what)
}

func getList[T any](get Get, list, query string) (page controlapi.Page[T], err error) {
	if err = get("/"+list+"?"+query, &page); err == nil && page.Items == nil {
		err = strangeReply("the " + list)
	}
	return page, err
}

// lostFindings is a failed check if retention has dropped findings that the policy could be against.
// Errors are kept apart from warnings, so none was dropped unless some are left.
func lostFindings(page controlapi.Page[journal.Finding], p Policy) []control.Check {
	hasErrors := slices.ContainsFunc(page.Items, func(f journal.Finding) bool { return f.Severity == journal.Error })
	if page.Dropped == 0 || p.FailOn == nil && (!p.Strict || !hasErrors) {
		return nil
	}
	return []control.Check{{
		Name: "findings that retention has dropped", Got: page.Dropped, Want: "exactly 0", Uncertain: true,
		Message: fmt.Sprintf("the verdict is uncertain, since %d are gone: raise --max-journal", page.Dropped),
	}}
}

func (t *Tally) fetchRules(get Get) error {
	faults, err := getList[control.FaultView](get, "faults", whole)
	if err != nil {
		return err
	}
	for f := range controlapi.Backward(faults.Items) {
		t.rules.add(placedRule{kind: rule.Fault, title: string(wire.JSON(f.Spec)), phase: f.Phase}, f.Hits)
	}
	mailboxes, err := getList[control.MailboxView](get, "mailboxes", whole)
	for _, m := range mailboxes.Items {
		if m.Conditional(m.Phase) {
			t.rules.add(placedRule{kind: rule.Mailbox, title: m.AsWritten(), phase: m.Phase}, m.Hits)
		}
	}
	return err
}
