package qas

import (
	"encoding/xml"
	"fmt"
	"net/http"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/simkit"
)

var (
	retryTooSoon = journal.Rule{Code: "qas-retry-too-soon",
		Remedy: "Wait for the seconds in retry before you ask about that address again."}
	overQuota = journal.Rule{Code: "qas-referer-quota",
		Remedy: "Query from a server with the key, or raise referer_quota in the scenario."}
	fileRejected = journal.Rule{Code: "qas-file-rejected",
		Remedy: "Correct the file; uploading it again as it is will not help."}
	secondHeader = journal.Rule{Code: "qas-second-header", Remedy: "Delete what is above the header."}
	renamed      = journal.Rule{Code: "qas-rename",
		Remedy: "Upload straight to the final name in incoming, and turn off the client's temporary names."}
	notAllowed = journal.Rule{Code: "qas-not-allowed",
		Remedy: "Over SFTP, upload into incoming, download and delete. Nothing else is allowed."}
	uploadCut = journal.Rule{Code: "qas-upload-aborted", Remedy: "Upload the whole file again, and close it."}
	spoolFull = journal.Rule{Code: "qas-spool-full",
		Remedy: "Delete files that are done with, or give mockmail a temporary folder (TMPDIR) with more room."}
	noShell = journal.Rule{Code: "qas-no-shell", Suspicion: true,
		Remedy: "Use SFTP alone. For rclone, set shell_type = none and disable_hashcheck = true."}
	emptyLine = journal.Rule{Code: "qas-empty-line", Suspicion: true,
		Remedy: `Write an empty address as "", or match the results by address and not by line.`}
)

var rules = []journal.Rule{
	retryTooSoon, overQuota, fileRejected, secondHeader, renamed, notAllowed, uploadCut, spoolFull,
	noShell, emptyLine,
}

type errorBody struct {
	XMLName xml.Name `json:"-" xml:"error"`
	Error   string   `json:"error" xml:",chardata"`
}

func refuse(x *simkit.Exchange, status int, cause string) {
	if status == http.StatusUnauthorized {
		x.SetHeader("WWW-Authenticate", `Basic realm="Email Validate"`)
	}
	if status < http.StatusBadRequest { // a 202 has no result yet
		x.Send(status, "", nil)
		return
	}
	represent(x, status, &errorBody{Error: cause})
}

func unauthorized(x *simkit.Exchange, format string, args ...any) {
	x.Find(journal.BadCredentials.Found(format, args...))
	deny(x)
}

func deny(x *simkit.Exchange) { refuse(x, http.StatusUnauthorized, "Unauthorized") }

func badRequest(x *simkit.Exchange, format string, args ...any) {
	x.Find(journal.BadRequest.Found(format, args...))
	refuse(x, http.StatusBadRequest, fmt.Sprintf(format, args...))
}

func unrouted(x *simkit.Exchange, methods []string) {
	if methods == nil {
		refuse(x, http.StatusNotFound, "Not Found")
		return
	}
	x.SetHeader("Allow", http.MethodGet)
	refuse(x, http.StatusMethodNotAllowed, "Method Not Allowed")
}
