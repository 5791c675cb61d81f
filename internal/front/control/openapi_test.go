package control

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/google/go-cmp/cmp"
	"github.com/gorilla/mux"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

func TestTheOpenAPIDocumentHasExactlyTheRoutersRoutes(t *testing.T) {
	s := New(Config{
		Env: &simkit.Env{Sandboxes: &sandbox.Registry{Config: sandbox.Config{Loader: new(scenario.Loader)}}},
		Simulators: []*simkit.Simulator{
			{Control: []controlapi.Route{controlapi.Delete(controlapi.Sandbox+"/vendor/things", "Its own", nil)}},
		},
	}).(*server)
	served, documented := map[string]bool{}, map[string]bool{}
	err := s.router.Walk(func(route *mux.Route, _ *mux.Router, _ []*mux.Route) error {
		path, _ := route.GetPathTemplate() // one without a path shows in the comparison
		methods, err := route.GetMethods()
		for _, method := range methods {
			if method != http.MethodHead {
				served[method+" "+pathVariable.ReplaceAllString(path, "{$1}")] = true
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	text, err := s.openAPI(&controlapi.Call{Request: httptest.NewRequest(http.MethodGet, "/", nil)})
	if err != nil {
		t.Fatal(err)
	}
	doc, err := openapi3.NewLoader().LoadFromData(text)
	if err != nil {
		t.Fatal(err)
	}
	for path, item := range doc.Paths.Map() {
		for method := range item.Operations() {
			documented[method+" "+path] = true
		}
	}
	if diff := cmp.Diff(served, documented); diff != "" {
		t.Errorf("-served +documented:\n%s", diff)
	}
}
