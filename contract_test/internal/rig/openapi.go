package rig

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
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

// The variables that can have slashes, which no OpenAPI path can express.
var (
	qasAddress = regexp.MustCompile(`^(/v2/validity/).*`)
	messageID  = regexp.MustCompile(`(/messages/[^/]*)/`)
)

// operationOf finds a request's, or returns nil.
func operationOf(sent *http.Request) (*routers.Route, map[string]string) {
	request := sent.Clone(context.Background())
	if request.Method == http.MethodHead {
		request.Method = http.MethodGet
	}
	path := strings.TrimSuffix(qasAddress.ReplaceAllString(sent.URL.EscapedPath(), "${1}address"), "/")
	for tried := ""; path != tried; tried, path = path, messageID.ReplaceAllString(path, "${1}-") {
		request.URL = &url.URL{Path: path}
		for _, router := range documented() {
			route, params, err := router.FindRoute(request)
			if err == nil {
				return route, params
			}
		}
	}
	return nil, nil
}

// Violation holds a reply to the document that has its operation. If none has, the reply must need none.
func Violation(got Reply) error {
	route, params := operationOf(got.Request)
	if route == nil && needsNoOperation(got) {
		return nil
	} else if route == nil {
		return fmt.Errorf("no OpenAPI document has this operation, yet it is answered with %d", got.Status)
	}
	return openapi3filter.ValidateResponse(context.Background(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{
			Request: got.Request, PathParams: params, Route: route,
		},
		Status: got.Status, Header: got.Header, Body: io.NopCloser(strings.NewReader(got.Body)),
		Options: &openapi3filter.Options{
			IncludeResponseStatus: true,
			ExcludeResponseBody: got.Body == "" || len(got.Body) > largestChecked ||
				got.Header.Get("Content-Type") == "application/zip",
		},
	})
}

// largestChecked keeps the tests of the caps quick.
const largestChecked = 256 << 10

// forBrowsers is the paths of the dashboard's files, and of a mail's links and pixels.
var forBrowsers = regexp.MustCompile(`^/(_mockmail/?)?$|^/_mockmail/[\w/-]+\.(html|js|css|svg)$|/_mockmail/track/`)

// needsNoOperation reports a reply that is no part of an API, or says that there is no such route.
func needsNoOperation(got Reply) bool {
	switch got.Status {
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound, http.StatusMethodNotAllowed:
		return true
	}
	path := got.Request.URL.Path
	return forBrowsers.MatchString(path) || got.Request.Method == http.MethodOptions ||
		strings.HasPrefix(path, "/srv/") && strings.Contains(got.Body, `"error":`) // eEvidence refuses with 200
}

func checkAgainstOpenAPI(t *testing.T, got Reply) {
	t.Helper()
	err := Violation(got)
	if err != nil {
		t.Fatalf("%s %s is not as documented: %.1500v", got.Request.Method, got.Request.URL.Path, err)
	}
}
