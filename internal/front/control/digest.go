package control

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// digested is how many of the newest items of each kind a digest has.
const digested = 10

func digestRoutes() []controlapi.Route {
	return []controlapi.Route{controlapi.File(controlapi.Sandbox+"/digest", "text/plain; charset=utf-8",
		"The seed, the findings and the last requests, for the output of a failed test",
		func(c *controlapi.Call) ([]byte, error) { return read(c, digest) }).Named("getDigest")}
}

func digest(tx *sandbox.Tx) ([]byte, error) {
	var out bytes.Buffer
	fmt.Fprintf(&out, "mockmail sandbox %s, seed %d, clock at %s\n", tx.SandboxID(), tx.Seed(),
		tx.Clock.Now().Format(time.RFC3339))
	out.WriteString(controlapi.Standstill(tx) + controlapi.Uncalled(tx) + controlapi.RemovedWebhooks(tx))
	withRemedy := func(f *journal.Finding) string {
		return logline.Printable(fmt.Sprintf("%s: %.500s. %s", f.Code, f.Message, f.Remedy))
	}
	section(&out, "Findings", tx.Journal.Errors.Newest(), withRemedy)
	section(&out, "Warnings", tx.Journal.Warnings.Newest(), withRemedy)
	section(&out, "Requests", tx.Journal.Requests.Newest(), func(r *journal.Request) string {
		return sayRequest(tx, r)
	})
	section(&out, "Callbacks", tx.Callbacks.Log.Newest(), func(c *callback.Callback) string {
		return sayCallback(tx, c)
	})
	return out.Bytes(), nil
}

// section writes the newest items, in the order in which they came.
func section[T any](out *bytes.Buffer, title string, newest iter.Seq[T], say func(T) string) {
	var lines []string
	for item := range newest {
		if len(lines) == digested {
			title += fmt.Sprintf(", the last %d", digested)
			break
		}
		lines = append(lines, say(item))
	}
	if lines != nil {
		fmt.Fprintf(out, "%s:\n", title)
	}
	for _, line := range slices.Backward(lines) {
		fmt.Fprintf(out, "  %s\n", line)
	}
}
