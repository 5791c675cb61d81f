package view

import (
	"fmt"
	"io"
	"runtime"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/shell"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// restoredShown keeps the dashboard's address on the same screen.
const restoredShown = 10

// Opened is a snapshot that has a server of its own.
type Opened struct {
	Addresses  control.Addresses `json:"addresses"`
	Dashboard  string            `json:"dashboard"`
	SavedAt    time.Time         `json:"saved_at"`
	SavedBy    string            `json:"saved_by"`  // a version of mockmail
	Sandboxes  []Restored        `json:"sandboxes"` // at least one, the most telling first
	NeedsToken bool              `json:"-"`
}

// Restored is one of its sandboxes.
type Restored struct {
	ID       string    `json:"id"`
	Was      string    `json:"was,omitempty"` // its id in the file, if it had to get another, and new credentials
	Label    string    `json:"label,omitempty"`
	Now      time.Time `json:"now"`
	Messages int       `json:"messages"`
	Requests int       `json:"requests"`
	Errors   int       `json:"errors"`
	Unmet    int       `json:"unmet"` // expectations
}

// Page is the address of the dashboard's view that has most to tell about the sandbox.
func (r Restored) Page(base string) string {
	page := "start"
	switch {
	case r.Errors > 0:
		page = "findings"
	case r.Messages > 0:
		page = "messages"
	case r.Requests > 0:
		page = "requests"
	}
	return base + controlapi.Root + "/#/" + r.ID + "/" + page
}

func (r Restored) row() []string {
	return []string{
		r.ID, stamp(r.Now), strconv.Itoa(r.Messages), strconv.Itoa(r.Requests),
		strconv.Itoa(r.Errors), strconv.Itoa(r.Unmet), cut(r.Label, wideCell),
	}
}

// Write prints what is in the snapshot, and what to do next.
func (o Opened) Write(w io.Writer) {
	writeLine(w, fmt.Sprintf("Saved at %s by mockmail %s.", stamp(o.SavedAt), cut(o.SavedBy, wideCell)))
	fmt.Fprintln(w)
	shown := o.Sandboxes[:min(len(o.Sandboxes), restoredShown)]
	heading := []string{"ID", "CLOCK", "MESSAGES", "REQUESTS", "ERRORS", "UNMET", "LABEL"}
	writeTable(w, "  ", append([][]string{heading}, rowsOf(shown, Restored.row)...))
	if more := len(o.Sandboxes) - len(shown); more > 0 {
		fmt.Fprintf(w, "  and %d more, which mockmail sandbox list shows\n", more)
	}
	renewed := 0
	for _, r := range o.Sandboxes {
		if r.Was != "" {
			renewed++
		}
	}
	if renewed > 0 {
		fmt.Fprintf(w, "\nSandboxes with a new id and new credentials, since another has theirs: %d\n", renewed)
	}
	fmt.Fprintf(w, "\nDashboard: %s\n\nClocks are frozen, and callbacks are held back. ", o.Dashboard)
	o.writeVariables(w, runtime.GOOS)
	fmt.Fprint(w, `  mockmail messages     # or requests, callbacks, findings, check
  mockmail advance 1h
  mockmail release      # sends its callbacks to the receivers that the file names

Ctrl-C stops the server. The file stays as it is.
`)
}

// writeVariables prints how to point another terminal at the server, in the usual shell of the system.
func (o Opened) writeVariables(w io.Writer, system string) {
	url, id := o.Addresses.HTTP, o.Sandboxes[0].ID
	token := "export MOCKMAIL_TOKEN=..."
	if system == "windows" {
		token = "$env:MOCKMAIL_TOKEN = '...'"
		fmt.Fprintf(w, "In another PowerShell window:\n\n  $env:MOCKMAIL_URL = %s; $env:MOCKMAIL_SANDBOX = %s\n",
			shell.QuotePowerShell(url), shell.QuotePowerShell(id))
	} else {
		fmt.Fprintf(w, "In another terminal:\n\n  export MOCKMAIL_URL=%s MOCKMAIL_SANDBOX=%s\n", shell.Quote(url), id)
	}
	if o.NeedsToken {
		fmt.Fprintf(w, "  %s    # the token that you gave\n", token)
	}
}
