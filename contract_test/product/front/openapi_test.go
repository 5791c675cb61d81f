package front_test

import (
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestOpenAPIDocumentsCoverRealRepliesAndCatchWrongOnes(t *testing.T) {
	r := rig.Start(t, "")
	for _, got := range []rig.Reply{
		r.Get("/clock"), r.Surenotify("GET", "/v1/events", ""), r.LinkSend(rig.LinkItem("a@example.com", "r")),
		r.JList("/full"), r.Validate("a@example.com"),
	} {
		rig.NoError(t, rig.Violation(got))
		got.Body = `{"renamed":true}`
		rig.Fails(t, rig.Violation(got))
	}
}

func TestAnAnswerThatNoOpenAPIDocumentHasIsCaught(t *testing.T) {
	r := rig.Start(t, "")
	for _, got := range []rig.Reply{
		r.Surenotify("GET", "/v1/messages", ""), r.Surenotify("POST", "/v1/other", ""), r.Control("GET", "/other", ""),
	} {
		rig.NoError(t, rig.Violation(got))
		got.Status = 200
		rig.Fails(t, rig.Violation(got), "no OpenAPI document")
	}
}
