package contract_test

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

var vendorNames = []string{"surenotify", "sp247", "eevid", "qas", "everest"}

// documented is the documents that the server hands out, each of them valid.
var documented = sync.OnceValue(func() (all []routers.Router) {
	server := must(mockmail.Start(mockmail.Options{}))
	defer server.Close()
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	paths := []string{"openapi"}
	for _, vendor := range vendorNames {
		paths = append(paths, "openapi/"+vendor)
	}
	for _, path := range paths {
		resp, err := client.Get(server.URL + "/_mockmail/" + path + ".json")
		if err != nil {
			panic(err)
		}
		doc := must(openapi3.NewLoader().LoadFromData(must(io.ReadAll(resp.Body))))
		_ = resp.Body.Close()
		if err := doc.Validate(context.Background()); err != nil {
			panic(path + ": " + err.Error())
		}
		all = append(all, must(gorillamux.NewRouter(doc)))
	}
	return all
})

// violation holds a reply to the document that has its route, and reports whether one has.
func violation(got reply) (known bool, err error) {
	for _, router := range documented() {
		if route, params, err := router.FindRoute(got.request); err == nil {
			return true, openapi3filter.ValidateResponse(context.Background(), &openapi3filter.ResponseValidationInput{
				RequestValidationInput: &openapi3filter.RequestValidationInput{Request: got.request, PathParams: params, Route: route},
				Status:                 got.status, Header: got.header, Body: io.NopCloser(strings.NewReader(got.body)),
				Options: &openapi3filter.Options{IncludeResponseStatus: true, ExcludeResponseBody: got.body == ""},
			})
		}
	}
	return false, nil
}

// largestChecked keeps the tests of the caps quick.
const largestChecked = 256 << 10

func checkAgainstOpenAPI(t *testing.T, got reply) {
	t.Helper()
	if len(got.body) > largestChecked {
		return
	}
	if _, err := violation(got); err != nil {
		t.Fatalf("%s %s is not as documented: %.1500v", got.request.Method, got.request.URL.Path, err)
	}
}

func TestOpenAPIDocumentsCoverRealRepliesAndCatchWrongOnes(t *testing.T) {
	r := start(t, "")
	for _, got := range []reply{
		r.get("/clock"), r.surenotify("GET", "/v1/events", ""), r.linkSend(linkItem("a@example.com", "r")),
		r.jlist("/full"), r.validate("a@example.com"),
	} {
		known, err := violation(got)
		noError(t, err)
		equal(t, known, true)
		got.body = `{"renamed":true}`
		_, err = violation(got)
		fails(t, err)
	}
	known, _ := violation(r.everest("[]"))
	equal(t, known, true)
}
