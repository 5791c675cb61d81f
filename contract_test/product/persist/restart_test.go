//go:build unix

package persist_test

import (
	"fmt"
	"io/fs"
	"net/smtp"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestACleanStopKeepsEverySandboxAsItWas(t *testing.T) {
	h := newHome(t)
	s := h.serve(onlyAtEnd, "--scenario=frozen")
	box := s.SandboxWith("name=frozen&label=checkout", "")
	receiver := box.Hooks(nil)
	s.Send("default@example.com")
	box.Send("bounce@mockmail.test")
	rig.NoError(t, box.SFTP().Put("incoming/list.csv", rig.SmallCSV))
	views := func(r *rig.Rig) []string {
		view := r.Get("")
		return []string{
			view.At("label"), view.At("credentials"), view.At("seed"), view.At("clock"),
			view.At("held"), r.Get("/messages").Body, r.Get("/qas/files").Body,
		}
	}
	before := [][]string{views(s.Rig), views(box)}
	s.stop()

	s = h.serve(onlyAtEnd, "--scenario=frozen")
	box = s.again(box)
	rig.Equal(t, [][]string{views(s.Rig), views(box)}, before)
	box.Advance("1m")
	receiver.Saw("event", "delivery bounce")
	rig.Equal(t, rig.Must(box.SFTP().Read("outgoing/list.csv")), rig.SmallResult)
	s.stop()

	rig.Equal(t, rig.Must(os.Stat(h.path)).Mode().Perm(), fs.FileMode(0o700))
	for name := range h.files() {
		rig.Equal(t, rig.Must(os.Stat(h.file(name))).Mode().Perm(), fs.FileMode(0o600))
	}
}

func TestACleanStopUnderLoadKeepsAllThatWasAcknowledged(t *testing.T) {
	h := newHome(t)
	s := h.serve(often, "--scenario=frozen")
	var mails, batches atomic.Int64
	var clients sync.WaitGroup
	repeat := func(count *atomic.Int64, try func() bool) {
		clients.Go(func() {
			for try() {
				count.Add(1)
			}
		})
	}
	session := s.SFTP()
	repeat(&batches, func() bool {
		return session.Put(fmt.Sprintf("incoming/%d.csv", batches.Load()), rig.SmallCSV) == nil
	})
	repeat(&mails, func() bool {
		reply, err := s.TrySend("jo@example.com")
		return err == nil && reply.Status == 200
	})
	repeat(&mails, func() bool {
		return smtp.SendMail(s.SMTPAddr, nil, s.Login.EevidEmail, []string{"jo@example.com"},
			[]byte("Subject: Hi\r\n\r\nHello\r\n")) == nil
	})
	until(t, func() bool { return mails.Load() > 50 && batches.Load() > 5 })
	s.stop()
	clients.Wait()

	s = h.serve(often, "--scenario=frozen")
	rig.Equal(t, number(s.Get("/messages?to=jo@example.com").At("total")) >= int(mails.Load()), true)
	rig.Equal(t, number(s.Get("/qas/files").At("total")) >= int(batches.Load()), true)
}

func TestAStopKeepsTheHitsOfAConversationThatIsStillOpen(t *testing.T) {
	h := newHome(t)
	s := h.serve(onlyAtEnd, "--scenario=frozen", "--no-starttls")
	s.AddFault(`{"vendor":"eevid","smtp":"connect","delay":"1ms"}`)
	s.stop()
	s = h.serve(onlyAtEnd, "--scenario=frozen", "--no-starttls")
	defer rig.Must(smtp.Dial(s.SMTPAddr)).Close()
	s.stop()
	h.serve(onlyAtEnd, "--scenario=frozen").Get("/faults").Has(`{"items":[{"hits":1}]}`)
}

func TestDeletedStaysGoneResetStaysResetAndHeldStaysHeld(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	deleted, reset, source := s.Sandbox(""), s.Sandbox(""), s.Sandbox("")
	receiver := source.Hooks(nil)
	for _, box := range []*rig.Rig{deleted, reset, source} {
		box.Send("jo@example.com")
		h.awaitSave(box, "jo@example.com")
	}
	held, unused := s.Restore("hold=true", source.Snapshot()), s.Restore("", source.Snapshot())
	held.Advance("1m")
	reset.Control("POST", "/reset", "").OK(200)
	deleted.Control("DELETE", "", "").OK(204)
	rig.Equal(t, h.saved(deleted), "")
	s.stop()

	s = h.serve(often)
	s.lacks(deleted)
	s.again(reset).Get("/messages").Has(`{"total":0}`)
	s.again(unused).Get("").Has(`{"held":true}`)
	s.again(held).Advance("1m")
	receiver.Saw("event", "")
	s.again(held).Control("POST", "/callbacks/release", "").OK(200)
	receiver.Saw("event", "delivery")
}

func TestAnExpiredSandboxStaysGone(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	box := s.Sandbox("")
	s.stop()
	s = h.serve(often, "--sandbox-idle=50ms")
	until(t, func() bool { return h.saved(box) == "" })
	s.kill()
	h.serve(often).lacks(box)
}

func TestASandboxRestoredUnderADeletedOnesIDIsKept(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	box := s.Sandbox("")
	id := box.Send("jo@example.com")
	h.awaitSave(box, id)
	file := box.Snapshot()
	box.Control("DELETE", "", "").OK(204)
	rig.Equal(t, s.Restore("credentials=keep", file).ID(), box.ID())
	s.stop()
	h.serve(often).again(box).Message(id)
}

func TestACallbackThatAStopCutsOffIsPostedAgainAfterTheBanner(t *testing.T) {
	h := newHome(t)
	arrived, stopped := make(chan struct{}), make(chan struct{})
	s := h.serve(often)
	receiver := s.Hooks(func(n int, _ rig.Reply) int {
		if n == 1 {
			close(arrived)
			<-stopped
		}
		return 200
	})
	s.Send("jo@example.com")
	<-arrived
	s.stop()
	close(stopped)

	h.write("0123456789ab.zip", "damaged")
	h.refuses(nil, "0123456789ab.zip")
	receiver.Saw("event", "delivery")
	rig.NoError(t, os.Remove(h.file("0123456789ab.zip")))

	p := rig.Serve(t, h.command(often))
	p.Get("/callbacks?state=delivered&wait=1m")
	receiver.Saw("event", "delivery delivery")
	p.Stop(syscall.SIGTERM)
}

func TestASignalDuringASlowStartEndsItAndChangesNothing(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	id := s.Send("jo@example.com")
	s.stop()
	before, asked := h.files(), make(chan struct{})
	slow := rig.Listen(t, func(_ int, get rig.Reply) int {
		close(asked)
		<-get.Request.Context().Done()
		return 500
	})
	cmd := h.command(often, "--scenario", slow.URL)
	rig.NoError(t, cmd.Start())
	<-asked
	rig.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	rig.NoError(t, cmd.Wait())
	rig.Equal(t, h.files(), before)
	h.serve(often).Message(id)
}
