package cli_test

import (
	"path/filepath"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// Go's encoders leave these as they are.
const (
	unescapedInJSON = "\u009b\u202e\U000e0041系"
	escapedInJSON   = `\u009b\u202e\udb40\udc41系`
)

func TestJSONCannotSteerTheTerminal(t *testing.T) {
	t.Parallel()
	p := rig.Serve(t, rig.Command(t))
	sendSubject(p.Rig, "\x7f"+unescapedInJSON)
	rig.Contains(t, says(p.Rig, 0, "messages", "--json"), `\u007f`+escapedInJSON)
	p.Surenotify("POST", "/v1/messages?"+unescapedInJSON, "{}").OK(400)
	log := p.Stop(syscall.SIGTERM)
	rig.Contains(t, log, escapedInJSON)
	rig.Lacks(t, log, "\u009b", "\u202e")
}

func TestTailsJSONCannotSteerTheTerminal(t *testing.T) {
	r := rig.Start(t, "")
	sendSubject(r, unescapedInJSON)
	f := follow(r, "--json")
	rig.Contains(t, f.line(), escapedInJSON)
	rig.Contains(t, f.line(), escapedInJSON)
	f.stop(syscall.SIGTERM)
}

func TestAFilesNameCannotSteerTheTerminal(t *testing.T) {
	t.Parallel()
	for content, code := range map[string]int{"seed: 1": 0, "sead: 1": 1} {
		file := rig.WriteFile(t, filepath.Join(t.TempDir(), "a\u202e.yaml"), content)
		rig.Contains(t, rig.Exits(t, rig.Command(t, "validate", file), code), `a\u202e.yaml:`)
	}
}
