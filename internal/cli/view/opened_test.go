package view

import (
	"strings"
	"testing"

	"github.com/mockmail/mockmail/internal/front/control"
)

func TestOpenSetsItsVariablesInTheShellOfTheSystem(t *testing.T) {
	o := Opened{Addresses: control.Addresses{HTTP: "http://h:1"}, Sandboxes: []Restored{{ID: "ab"}}, NeedsToken: true}
	for system, want := range map[string]string{
		"linux":   "  export MOCKMAIL_URL=http://h:1 MOCKMAIL_SANDBOX=ab\n  export MOCKMAIL_TOKEN=...",
		"windows": "  $env:MOCKMAIL_URL = 'http://h:1'; $env:MOCKMAIL_SANDBOX = 'ab'\n  $env:MOCKMAIL_TOKEN = '...'",
	} {
		var out strings.Builder
		o.writeVariables(&out, system)
		if !strings.Contains(out.String(), want) {
			t.Errorf("on %s it prints %q, want %q in that", system, out.String(), want)
		}
	}
}
