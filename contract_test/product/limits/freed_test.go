package limits_test

import (
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// It is not parallel, since it measures the whole process.
func TestADeletedOrResetSandboxFreesItsMemory(t *testing.T) {
	r := rig.Another(t, "")
	const boxes, mailKiB = 8, 2048
	fill := func() *rig.Rig {
		box := r.Sandbox("clock: {frozen: false}") // so that a real timer waits for the stuck mail
		box.Hook(3, r.DeadURL())
		box.Queue("stuck@mockmail.test", `"data":"\r\n`+strings.Repeat("x", mailKiB<<10)+`"`)
		box.Send("a@example.com")
		box.Mail("a@example.org")
		box.Advance("1s")
		return box
	}
	fill() // makes what a server makes once
	for name, end := range map[string]func(*rig.Rig){
		"deleted": func(box *rig.Rig) { box.Control("DELETE", "", "").OK(204) },
		"reset":   func(box *rig.Rig) { box.Control("POST", "/reset", "").OK(200) },
	} {
		before := measure().heapKiB
		for range boxes {
			end(fill())
		}
		if after := measure().heapKiB; after > before+boxes*mailKiB/2 {
			t.Errorf("%d sandboxes that were %s still take %d KiB", boxes, name, after-before)
		}
	}
}
