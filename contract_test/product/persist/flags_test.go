//go:build unix

package persist_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func scenarioFile(t *testing.T) (flag string, write func(string)) {
	path := filepath.Join(t.TempDir(), "scenario.yaml")
	return "--scenario=" + path, func(text string) { rig.NoError(t, os.WriteFile(path, []byte(text), 0o600)) }
}

func withMailbox(name string) string {
	return "{mailboxes: [{name: " + name + ", match: x@example.com, like: bounce}]}"
}

func TestAnEditedScenarioAppliesAndOneFromTheAPISurvivesUnchangedFlags(t *testing.T) {
	h := newHome(t)
	flag, write := scenarioFile(t)
	write(withMailbox("first"))
	s := h.serve(often, flag)
	id := s.Send("jo@example.com")
	write(withMailbox("reloaded"))
	s.Get("/mailboxes?name=reloaded&wait=1m")
	s.Control("PUT", "/scenario", withMailbox("api")).OK(200)
	s.stop()

	s = h.serve(often, flag)
	s.Get("/mailboxes").Lists("items", "name", "api")
	s.stop()

	write(withMailbox("edited"))
	s = h.serve(often, flag, "--scenario=frozen")
	s.Get("/mailboxes").Lists("items", "name", "edited")
	s.Get("/clock").Has(`{"frozen":true}`)
	s.Message(id)
}

func TestAnotherSeedWaitsForTheNextReset(t *testing.T) {
	h := newHome(t)
	s := h.serve(often, "--seed=1")
	s.stop()
	s = h.serve(often, "--seed=2")
	s.Get("").Has(`{"seed":2}`) // since it was blank
	s.Send("jo@example.com")
	s.Control("PUT", "/scenario", withMailbox("api")).OK(200)
	s.stop()

	s = h.serve(often, "--seed=3")
	s.Get("").Has(`{"seed":2,"counts":{"messages":1}}`)
	s.Get("/mailboxes").Lists("items", "name", "api")
	s.Control("POST", "/reset", "").OK(200)
	s.Get("").Has(`{"seed":3}`)
}

const namedKey = "{vendors: {surenotify: {api_key: named}}}"

func TestAnEditedScenarioCannotTakeASavedSandboxsCredentials(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	box := s.Sandbox(namedKey)
	s.stop()
	h.refuses([]string{"--scenario-text", namedKey}, "the scenario has changed", box.ID(), "change it back")
}

func TestLowerLimitsRefuseTheStartAndDropNothing(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	s.Sandbox("")
	s.Sandbox("")
	for range 3 {
		s.Send("jo@example.com")
	}
	s.stop()
	for _, flag := range []string{"--max-messages=2", "--max-journal=2", "--max-sandboxes=1"} {
		name, _, _ := strings.Cut(flag, "=")
		h.refuses([]string{flag}, "cannot restore "+h.path, "raise "+name, "No file has been changed")
	}
	h.serve(often, "--max-snapshot=100", "--max-body=100").Get("/messages").Has(`{"total":3}`)
}
