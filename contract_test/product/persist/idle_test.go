//go:build unix

package persist_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestAnIdleSandboxCostsNoWrites(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	frozen, running, busy := s.Sandbox(""), s.SandboxWith("", ""), s.Sandbox("")
	frozen.Send("jo@example.com")
	h.awaitSave(running, "manifest.json")
	s.stop()

	s = h.serve(often)
	idle := func() map[string]string {
		files := h.files()
		delete(files, busy.ID()+".zip")
		delete(files, busy.ID()+".zip.mockmail-tmp")
		return files
	}
	before := idle()
	for round := range 10 { // each save of the busy one shows that the others have been looked at too
		for _, path := range []string{"", "/clock", "/messages", "/requests", "/callbacks", "/findings", "/snapshot"} {
			s.again(frozen).Get(path)
		}
		s.Do("GET", "/_mockmail/health", "").OK(200)
		s.Do("GET", "/_mockmail/metrics", "").OK(200)
		h.awaitSave(busy, s.again(busy).Send(fmt.Sprintf("%d@example.com", round)))
	}
	rig.Equal(t, idle(), before)
}

// fast has a clock on which a real second is an hour.
const fast = "{clock: {start: 2030-01-01T00:00:00Z, speed: 3600}}"

// idleFor returns when a fast clock has run so far. It looks at no other sandbox.
func (s *server) idleFor(d time.Duration) {
	other := s.SandboxWith("", fast)
	goal := clockOf(other).Add(d)
	until(s.T, func() bool { return clockOf(other).After(goal) })
}

func TestARunningClockGoesOnFromACleanStop(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	box := s.SandboxWith("", fast)
	h.awaitSave(box, "manifest.json")
	file, before := h.saved(box), clockOf(box)
	s.idleFor(time.Hour)
	s.stop()
	for range 2 { // the second start has only what the first has handed on
		s = h.serve(onlyAtEnd)
		s.again(box).Get("/clock").Has(`{"frozen":false,"speed":3600}`)
		rig.Equal(t, clockOf(s.again(box)).Sub(before) >= time.Hour, true)
		s.stop()
	}
	rig.Equal(t, h.saved(box) == file, true)
}

func TestAClockStandsWhileTheServerIsDown(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	box := s.SandboxWith("", fast)
	began, before := time.Now(), clockOf(box)
	s.stop()
	up := time.Since(began)
	home{t, t.TempDir()}.serve(often).idleFor(time.Hour)
	began = time.Now()
	after := clockOf(h.serve(often).again(box))
	rig.Equal(t, after.Sub(before) <= 3600*(up+time.Since(began)), true)
}

func TestAKillDoesNotTurnBackAClockThatWasSeen(t *testing.T) {
	looks := map[string]func(*server, *rig.Rig){
		"its clock": func(_ *server, box *rig.Rig) { box.Get("/clock") },
		"the list":  func(s *server, _ *rig.Rig) { s.Do("GET", sandboxes, "").OK(200) },
		"a send":    func(_ *server, box *rig.Rig) { box.Send("jo@example.com") },
	}
	for name, look := range looks {
		t.Run(name, func(t *testing.T) {
			h := newHome(t)
			s := h.serve("300ms")
			box := s.SandboxWith("", fast)
			h.awaitSave(box, "manifest.json")
			before := clockOf(box)
			s.idleFor(time.Hour)
			look(s, box)
			s.kill()
			rig.Equal(t, clockOf(h.serve(often).again(box)).Sub(before) >= time.Hour, true)
		})
	}
}

func TestAResetVoidsTheClocksEarlierReading(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	box := s.SandboxWith("", "{clock: {start: 2030-01-01T00:00:00Z, frozen: false}}")
	box.Advance("400d")
	h.awaitSave(box, "2031-02-05")
	until(t, func() bool { return clockOf(box).Year() == 2031 && h.files()["mockmail.clocks"] != "" })
	box.Control("POST", "/reset", "").OK(200)
	h.awaitSave(box, box.Send("jo@example.com"))
	s.kill()
	rig.Equal(t, clockOf(h.serve(often).again(box)).Year(), 2030)
}
