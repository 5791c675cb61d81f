// Package findings_test tests that a correct app gets no finding, and that a finding names its true cause.
package findings_test

import (
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

// hasFindings asserts the codes of all errors and warnings, newest first, and returns the list.
func hasFindings(r *rig.Rig, codes string) rig.Reply {
	r.T.Helper()
	list := r.Get("/findings?severity=all")
	if got := strings.Join(list.Each("items", "code"), " "); got != codes {
		r.T.Fatalf("the findings are %q, want %q: %.3000s", got, codes, list.Body)
	}
	return list
}
