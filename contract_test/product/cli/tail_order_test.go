//go:build unix

package cli_test

import (
	"os"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestTailPrintsCallbacksInTheOrderInWhichTheyLeft(t *testing.T) {
	t.Parallel()
	const timeline = "mailboxes: [{match: '*', timeline: [{do: deliver}, {do: open}, {do: click}, {do: complain}]}]"
	for faults, want := range map[string]string{
		"{callback: reorder}":                                            "open delivery complaint click",
		"{callback: reorder, event: open}":                               "delivery click open complaint",
		"{callback: reorder, times: 1}, {callback: duplicate, times: 1}": "open delivery open click complaint",
	} {
		t.Run(faults, func(t *testing.T) {
			r := rig.Start(t, timeline+"\nfaults: ["+faults+"]")
			hooks := r.Hooks(nil)
			r.Send("jo@example.com")
			r.Advance("1s")
			hooks.Saw("event", want)
			f := follow(r, "--json", "--last=100")
			rig.NoError(t, f.cmd.Process.Signal(os.Interrupt))
			var events []string
			for text := range strings.Lines(f.ends(0)) {
				if line := (rig.Reply{T: t, Body: text}); line.At("kind") == "callback" {
					events = append(events, line.At("event"))
				}
			}
			rig.Equal(t, strings.Join(events, " "), want)
		})
	}
}
