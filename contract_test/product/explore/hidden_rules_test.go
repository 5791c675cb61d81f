package explore_test

import (
	"path/filepath"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// Files as explore writes them.
const (
	lostReply = `
description: 'duplicate-mail: When the reply is lost, the mail goes out twice.'
faults: [{name: 'surenotify send #1: lost reply', vendor: surenotify, times: 1, operation: send, drop: after}]
`
	firstBounces = `
description: 'mail-after-bounce: When the mail bounces, the app mails again.'
mailboxes: [{name: 'surenotify mail #1: bounce', match: '*', vendor: surenotify, times: 1, like: bounce}]
`
)

func fileWith(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "found.yaml")
	rig.WriteFile(t, path, text)
	return path
}

func TestAnAppThatClearsItsFaultsIsStillExplored(t *testing.T) {
	t.Parallel()
	got := explore(t, 1, "--jobs", "2", "--", app(), "clears", "inspects", "blind-retry")
	got.Lists("violations", "rule", "duplicate-mail")

	// Whoever opens the snapshot sees the fault, under the id that the request has, and can remove it.
	shown := got.restored()
	shown.Get("/faults").Has(`{"items":[{"id":"overlay-1","name":"surenotify send #1: lost reply","hits":1}]}`)
	shown.Get("/requests").Has(`{"items":[{"faults":[]},{"faults":["overlay-1"]}]}`)
	shown.Restore("", shown.Snapshot()).Control("DELETE", "/faults/overlay-1", "").OK(204)
}

func TestNothingThatAClientCallsRemovesOrShowsTheRulesOfExplore(t *testing.T) {
	t.Parallel()
	for _, habit := range []string{"clears", "resets", "replaces", "restores", "shadows"} {
		t.Run(habit, func(t *testing.T) {
			t.Parallel()
			words := []string{habit, "delivers"}
			if habit != "shadows" { // that one has rules of its own
				words = append(words, "inspects")
			}
			for file, bug := range map[string]string{lostReply: "blind-retry", firstBounces: "nags"} {
				explore(t, 1, append([]string{"--replay", fileWith(t, file), "--", app(), bug}, words...)...)
			}
		})
	}
}

func TestASnapshotBringsNoRuleOfAnotherRunUnderExplore(t *testing.T) {
	t.Parallel()
	file := fileWith(t, lostReply)
	found := explore(t, 1, "--replay", file, "--", app(), "blind-retry")
	explore(t, 0, "--replay", file, "--", "env", "APP_SNAPSHOT="+found.At("violations.0.snapshot"),
		app(), "inspects", "delivers")
}
