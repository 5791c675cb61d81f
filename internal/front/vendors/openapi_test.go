package vendors

import (
	"regexp"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/google/go-cmp/cmp"

	"github.com/mockmail/mockmail/internal/simkit"
)

func TestEachVendorsOpenAPIDocumentHasExactlyItsRoutes(t *testing.T) {
	// A document has no patterns in its variables, and does not list a path again with a slash at its end.
	unwritten := regexp.MustCompile(`:[^}]*|/$`)
	for _, s := range All(new(simkit.Env)) {
		doc, err := openapi3.NewLoader().LoadFromData(s.OpenAPI)
		if err != nil {
			t.Fatalf("%s: %v", s.Name, err)
		}
		served, documented := map[string]bool{}, map[string]bool{}
		for _, route := range s.Routes {
			served[route.Method+" "+unwritten.ReplaceAllString(route.Path, "")] = true
		}
		for path, item := range doc.Paths.Map() {
			for method := range item.Operations() {
				documented[method+" "+strings.TrimSuffix(path, "/")] = true
			}
		}
		if diff := cmp.Diff(served, documented); diff != "" {
			t.Errorf("%s: -served +documented:\n%s", s.Name, diff)
		}
	}
}
