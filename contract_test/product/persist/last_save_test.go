//go:build unix

package persist_test

import (
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestSignalsDuringAStalledLastSaveAreAnsweredAndThenEndIt(t *testing.T) {
	h := newHome(t)
	s := h.serve(onlyAtEnd, "--scenario=frozen")
	h.awaitSave(s.Rig, "manifest.json")
	before := h.saved(s.Rig)
	content := strings.Repeat("x", 2<<20)
	s.SendJSON(rig.SendBody(`"recipients":[{"address":"a@example.com"}],"content":"` + content + `"`))
	// A pipe that is read no further stands for a disk that has stalled.
	rig.NoError(t, syscall.Mkfifo(h.file("default.zip.mockmail-tmp"), 0o600))
	rig.NoError(t, s.cmd.Process.Signal(syscall.SIGINT))
	disk := rig.Must(os.Open(h.file("default.zip.mockmail-tmp")))
	defer disk.Close()

	rig.NoError(t, s.cmd.Process.Signal(syscall.SIGINT))
	rig.Contains(t, s.says(), "still saving to "+h.path, "Ctrl-C again")
	rest := make(chan string, 1)
	go func() { rest <- string(rig.Must(io.ReadAll(s.stderr))) }()
	until(t, func() bool {
		_ = s.cmd.Process.Signal(syscall.SIGINT) // it may have ended
		return len(rest) > 0
	})
	rig.Contains(t, <-rest, "was interrupted")
	rig.Fails(t, s.cmd.Wait(), "exit status 1")
	rig.Equal(t, h.saved(s.Rig) == before, true)
}
