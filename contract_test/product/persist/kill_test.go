//go:build unix

package persist_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// sender numbers its mails, so a whole sandbox has them without a gap up to some number.
type sender struct {
	box          *rig.Rig
	saved, tried int // the number that a complete save is known to have, and the last that has left
}

func address(n int) string { return fmt.Sprintf("n%d@example.com", n) }

var numbered = regexp.MustCompile(`n(\d+)@example\.com`)

func hasMailAfter(file string, n int) bool {
	found := numbered.FindAllStringSubmatch(file, -1)
	return slices.ContainsFunc(found, func(m []string) bool { return number(m[1]) > n })
}

func (c *sender) send() {
	for {
		c.tried++
		if reply, err := c.box.TrySend(address(c.tried)); err != nil || reply.Status != 200 {
			return
		}
	}
}

// lastMail asserts that a sandbox is whole, and returns how many mails it has had.
func lastMail(t *testing.T, box *rig.Rig) int {
	t.Helper()
	all := box.Get("/messages?limit=1")
	last := number(all.At("total")) + number(all.At("dropped")) - 1 // QAS's notice of the batch
	for i, to := range box.Get("/messages?vendor=surenotify").Each("items", "to") {
		rig.Equal(t, to, address(last-i))
	}
	rig.Equal(t, box.Get("/qas/files/outgoing/list.csv").Body, rig.SmallResult)
	return last
}

// churn makes and deletes sandboxes that all want the same credential, and returns those that it has deleted.
func churn(s *server) (deleted []string) {
	for {
		made, err := s.Try("POST", sandboxes+"?label=churn", namedKey)
		if err != nil || made.Status != 201 {
			return deleted
		}
		if _, err := s.Try("DELETE", sandboxes+"/"+made.At("id"), ""); err != nil {
			return deleted
		}
		deleted = append(deleted, made.At("id"))
	}
}

func TestAServerThatIsKilled50TimesUnderLoadStartsWholeEachTime(t *testing.T) {
	h := newHome(t)
	const kills = 50
	serve := func() *server { return h.serve("5ms", "--max-messages=100", "--max-journal=100") }
	opener := rig.Another(t, "")
	s := serve()
	senders := []*sender{{box: s.Rig}, {box: s.Sandbox("")}, {box: s.SandboxWith("", fast)}}
	for _, c := range senders {
		c.box.Control("PUT", "/qas/files/incoming/list.csv", rig.SmallCSV).OK(201)
		c.box.Advance("1m")
	}
	senders[2].box.Hooks(nil)
	s.stop()
	s = serve()
	for _, c := range senders {
		c.box = s.again(c.box)
	}
	drafts := func() []string { return rig.Must(filepath.Glob(h.file("*.zip.mockmail-tmp"))) }

	cutShort := 0
	for round := range kills {
		var load sync.WaitGroup
		var deleted []string
		watched := senders[round%len(senders)]
		before := watched.tried
		for _, c := range senders {
			load.Go(c.send)
		}
		load.Go(func() { deleted = churn(s) })
		var file string
		until(t, func() bool {
			file = h.saved(watched.box)
			return hasMailAfter(file, before)
		})
		until(t, func() bool { return drafts() != nil })
		s.kill()
		load.Wait()
		if drafts() != nil {
			cutShort++
		}
		copied := opener.Restore("hold=true", file)
		watched.saved = max(watched.saved, lastMail(t, copied))
		copied.Control("DELETE", "", "").OK(204)

		s = serve()
		for _, c := range senders {
			c.box = s.again(c.box)
			last := lastMail(t, c.box)
			if last < c.saved || last > c.tried {
				t.Fatalf("after kill %d, %s has %d mails, but %d were saved and %d sent",
					round+1, c.box.ID(), last, c.saved, c.tried)
			}
			c.saved, c.tried = last, last
		}
		for _, id := range s.Do("GET", sandboxes+"?label=churn", "").OK(200).Each("items", "id") {
			rig.Lacks(t, strings.Join(deleted, " "), id)
			s.Do("DELETE", sandboxes+"/"+id, "").OK(204)
		}
	}
	s.stop()
	rig.Equal(t, drafts(), nil)
	t.Logf("%d of %d kills cut a save short", cutShort, kills)
	rig.Equal(t, cutShort >= kills/10, true)
}
