package rig

import (
	"context"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/gorillamux"

	"github.com/mockmail/mockmail"
)

var VendorNames = []string{"surenotify", "sp247", "eevid", "qas", "everest"}

// documented is the documents that the server hands out, each of them valid.
var documented = sync.OnceValue(func() (all []routers.Router) {
	server := Must(mockmail.Start(mockmail.Options{}))
	defer server.Close()
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	paths := []string{"openapi"}
	for _, vendor := range VendorNames {
		paths = append(paths, "openapi/"+vendor)
	}
	for _, path := range paths {
		resp, err := client.Get(server.URL + "/_mockmail/" + path + ".json")
		if err != nil {
			panic(err)
		}
		doc := Must(openapi3.NewLoader().LoadFromData(Must(io.ReadAll(resp.Body))))
		_ = resp.Body.Close()
		if err := doc.Validate(context.Background()); err != nil {
			panic(path + ": " + err.Error())
		}
		all = append(all, Must(gorillamux.NewRouter(doc)))
	}
	return all
})

// Violation holds a reply to the document that has its route, and reports whether one has.
func Violation(got Reply) (known bool, err error) {
	for _, router := range documented() {
		if route, params, err := router.FindRoute(got.Request); err == nil {
			return true, openapi3filter.ValidateResponse(context.Background(), &openapi3filter.ResponseValidationInput{
				RequestValidationInput: &openapi3filter.RequestValidationInput{
					Request: got.Request, PathParams: params, Route: route,
				},
				Status: got.Status, Header: got.Header, Body: io.NopCloser(strings.NewReader(got.Body)),
				Options: &openapi3filter.Options{IncludeResponseStatus: true, ExcludeResponseBody: got.Body == ""},
			})
		}
	}
	return false, nil
}

// largestChecked keeps the tests of the caps quick.
const largestChecked = 256 << 10

func checkAgainstOpenAPI(t *testing.T, got Reply) {
	t.Helper()
	if len(got.Body) > largestChecked {
		return
	}
	if _, err := Violation(got); err != nil {
		t.Fatalf("%s %s is not as documented: %.1500v", got.Request.Method, got.Request.URL.Path, err)
	}
}
