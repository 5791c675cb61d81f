package front_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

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

// Generated clients take their names from these, so one may be added and none may go.
func TestTheControlAPIsOperationsAndSchemasKeepTheirNames(t *testing.T) {
	text := rig.Start(t, "").Do("GET", "/_mockmail/openapi.json", "").OK(200).Body
	doc := rig.Must(openapi3.NewLoader().LoadFromData([]byte(text)))
	rig.NoError(t, doc.Validate(t.Context())) // which refuses a repeated operationId
	var names []string
	for name := range doc.Components.Schemas {
		names = append(names, "schema "+name)
	}
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			if operation.OperationID == "" {
				t.Errorf("%s %s has no operationId", method, path)
			}
			names = append(names, operation.OperationID+" "+method+" "+path)
		}
	}
	slices.Sort(names)
	rig.Equal(t, strings.Join(names, "\n")+"\n", string(rig.Must(os.ReadFile("testdata/openapi-names.txt"))))
}
