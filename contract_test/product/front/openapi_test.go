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
		known, err := rig.Violation(got)
		rig.NoError(t, err)
		rig.Equal(t, known, true)
		got.Body = `{"renamed":true}`
		_, err = rig.Violation(got)
		rig.Fails(t, err)
	}
	known, _ := rig.Violation(r.Everest("[]"))
	rig.Equal(t, known, true)
}
