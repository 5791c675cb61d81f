// Package dashboard serves the page at /_mockmail/. The page is plain files with
// no build step, and gets all its data from the public control API.
package dashboard

import (
	"embed"
	"io/fs"
	"net/http"
	"path"
	"strings"

	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

//go:embed static
var files embed.FS

// policy allows the page its own files and nothing else. With Trusted Types and
// no policy for them, the browser refuses any text that script would set as markup.
const policy = "default-src 'none'; script-src 'self'; " +
	"style-src 'self'; img-src 'self'; connect-src 'self'; frame-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
	"require-trusted-types-for 'script'; trusted-types 'none'"

var mediaTypes = map[string]string{
	".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml",
}

func fileOf(r *http.Request) string {
	if r.URL.Path == controlapi.Root+"/" {
		return "static/index.html"
	}
	return strings.TrimPrefix(r.URL.Path, controlapi.Root+"/")
}

// Has reports whether the request is for one of the dashboard's files.
func Has(r *http.Request) bool {
	info, err := fs.Stat(files, fileOf(r))
	return err == nil && !info.IsDir() && (r.Method == http.MethodGet || r.Method == http.MethodHead)
}

// Serve answers a request that Has accepts.
func Serve(w http.ResponseWriter, r *http.Request) {
	content, _ := files.ReadFile(fileOf(r))
	media := mediaTypes[path.Ext(fileOf(r))]
	w.Header().Set("Content-Security-Policy", policy)
	w.Header().Set("Referrer-Policy", "same-origin")
	(&controlapi.Call{Writer: w}).Send(http.StatusOK, media+"; charset=utf-8", content)
}
