package gateway

import (
	"bytes"
	"net/http"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// excuseRepeatedDelete takes the blame off a DELETE that finds nothing,
// if the same one has taken effect before and a fault has lost or delayed its reply.
func excuseRepeatedDelete(tx *sandbox.Tx, r *journal.Request) {
	if r.Method != http.MethodDelete || len(r.Findings) == 0 {
		return
	}
	repeated := slices.ContainsFunc(tx.FaultedRequests(r.Vendor), func(earlier *journal.Request) bool {
		// Only a request that has reached its handler has an account.
		return earlier.Account != "" && earlier.Account == r.Account && len(earlier.Findings) == 0 &&
			earlier.Method == r.Method && earlier.Target == r.Target && bytes.Equal(earlier.Body.Start, r.Body.Start)
	})
	if repeated {
		r.Findings = slices.DeleteFunc(r.Findings,
			func(f *journal.Finding) bool { return f.Code == journal.BadRequest.Code })
	}
}
