package cli_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestCheckFailsIfAnyOfItsCallsDoes(t *testing.T) {
	r := rig.Start(t, "")
	server := httputil.NewSingleHostReverseProxy(rig.Must(url.Parse(r.URL)))
	answer := func(status int, body string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			w.WriteHeader(status)
			_, _ = io.WriteString(w, body)
		}
	}
	for name, broken := range map[string]http.HandlerFunc{
		"gone": func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
		"404":  answer(404, "{}"), "500": answer(500, "{}"), "204": answer(204, ""),
		"page": answer(200, "<html>"), "empty": answer(200, "{}"), "null": answer(200, "null"),
		"contradiction": answer(200, `{"passed":false,"checks":[]}`),
	} {
		for _, call := range []string{"default", "requests", "verdict", "findings", "faults", "mailboxes"} {
			t.Run(name+" at "+call, func(t *testing.T) {
				t.Parallel()
				between := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
					if path.Base(req.URL.Path) == call {
						broken(w, req)
					} else {
						server.ServeHTTP(w, req)
					}
				}))
				defer between.Close()
				cmd := rig.Command(t, "check", "--url", between.URL, "--report", "report.json")
				rig.Lacks(t, rig.Exits(t, cmd, 1), "mockmail: passed")
				rig.Reply{T: t, Body: string(rig.Must(os.ReadFile(filepath.Join(cmd.Dir, "report.json"))))}.
					Has(`{"passed":false,"error":"~.+"}`)
			})
		}
	}
	says(r, 0, "check")
}

func TestARunThatCannotStartHasTheCauseInItsReport(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "run", "--scenario", "missing.yaml", "--report", "report.xml", "--", "true")
	rig.Exits(t, cmd, 1)
	rig.Contains(t, string(rig.Must(os.ReadFile(filepath.Join(cmd.Dir, "report.xml")))), `errors="1"`, "missing.yaml")
}

func TestARunWhoseSnapshotIsNotWrittenDoesNotReportAPass(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "run", "--save", "out/mail.zip", "--report", "report.xml", "--",
		"sh", "-c", "rmdir out && touch out")
	rig.Contains(t, rig.Exits(t, cmd, 1), "cannot write the snapshot", "failing because of the snapshot of --save")
	rig.Contains(t, string(rig.Must(os.ReadFile(filepath.Join(cmd.Dir, "report.xml")))), `failures="1"`)
}

func TestAReportMayNotOverwriteTheSnapshot(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "run", "--save", "./r.json", "--report", "r.json", "--", "true")
	rig.Contains(t, rig.Exits(t, cmd, 80), "--save and --report name the same file")
}
