package cli_test

import (
	"path/filepath"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func newLabelled(r *rig.Rig, label string) (id string) {
	return jsonOf(r, "sandbox", "new", "--label", label).At("id")
}

func TestASandboxIsFoundByItsLabel(t *testing.T) {
	r := rig.Start(t, "")
	newLabelled(r, "checkout, again")
	for _, label := range []string{"checkout", "TestShop/a b?c", "default/messages", ".."} {
		id := newLabelled(r, label)
		rig.Contains(t, says(r, 0, "reset", "--sandbox", label), "Sandbox "+id)
	}
	cmd := against(r, "advance", "1h")
	cmd.Env = append(cmd.Env, "MOCKMAIL_SANDBOX=checkout")
	rig.Exits(t, cmd, 0)
	r.Get("/clock").Has(`{"now":"2026-01-05T09:00:00Z"}`)

	file := filepath.Join(t.TempDir(), "default.zip")
	says(r, 0, "save", file)
	jsonOf(r, "restore", file, "--sandbox", "checkout").Has(`{"label":"checkout"}`)
	rig.Contains(t, says(r, 1, "sandbox", "delete", "nope", "checkout"), `no sandbox "nope"`, "Deleted sandbox")
	jsonOf(r, "sandbox", "list", "--label=checkout").Has(`{"items":[{"label":"checkout, again"}]}`)
}

func TestAnIDWinsOverALabel(t *testing.T) {
	r := rig.Start(t, "")
	for _, id := range []string{"default", newLabelled(r, "first")} {
		newLabelled(r, id)
		rig.Contains(t, says(r, 0, "reset", "--sandbox", id), "Sandbox "+id)
	}
}

func TestANameOfNoSandboxOrOfSeveralListsThem(t *testing.T) {
	r := rig.Start(t, "")
	one, two := newLabelled(r, "signup"), newLabelled(r, "signup")
	newLabelled(r, hostile)
	for _, args := range [][]string{{"check", "--sandbox=signup"}, {"sandbox", "delete", "signup"}} {
		rig.Contains(t, says(r, 1, args...), `2 sandboxes have the label "signup"`, one, two)
	}
	rig.Contains(t, says(r, 1, "tail", "--sandbox=singup"),
		`there is no sandbox "singup"`, `did you mean "signup"?`, "default", one+" signup", two, escaped)
}
