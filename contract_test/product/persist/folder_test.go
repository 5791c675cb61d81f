//go:build unix

package persist_test

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestASecondServerOnTheFolderIsRefusedUntilTheFirstIsKilled(t *testing.T) {
	h := newHome(t)
	s := h.serve(often, "--scenario=frozen")
	id := s.Send("jo@example.com")
	h.awaitSave(s.Rig, id)
	rig.Contains(t, rig.Exits(t, h.command(often), 1), h.path, "another mockmail is using it", "a folder of its own")
	s.kill()
	h.serve(often, "--scenario=frozen").Message(id)
}

func TestAFileThatCannotBeRestoredIsNamedAndLeftAlone(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	box := s.Sandbox("")
	box.Send("jo@example.com")
	s.stop()
	name, good := box.ID()+".zip", h.saved(box)
	newer := rig.Unzip(good)
	newer["manifest.json"] = `{"format":99,"mockmail":"9.0.0"}`
	h.write(name+".mockmail-tmp", "half a save")
	for content, words := range map[string][]string{
		"":                 {"damaged", "Put back a good copy"},
		good[:len(good)/2]: {"damaged", "cut short"},
		rig.Zip(newer):     {"newer format", "upgrade"},
		h.saved(s.Rig):     {"not a snapshot of the sandbox " + box.ID()},
		strings.Replace(good, "jo@example", "ja@example", 1): {"damaged", "checksum"},
	} {
		h.write(name, content)
		h.refuses(nil, append(words, h.file(name), "move the file out of the folder")...)
	}
	h.write(name, good)
	h.write("mockmail.clocks", `{"id":"default","saved":"20`)
	h.serve(often).again(box).Get("/messages").Has(`{"total":1}`)
	rig.Equal(t, h.files()[name+".mockmail-tmp"], "")
}

func TestAFileIsNoFolder(t *testing.T) {
	h := newHome(t)
	rig.NoError(t, os.WriteFile(h.path, []byte("mine"), 0o600))
	rig.Contains(t, rig.Exits(t, h.command(often), 1), h.path, "it is a file; name a folder")
	rig.Equal(t, string(rig.Must(os.ReadFile(h.path))), "mine")
}

func TestSomebodyElsesFilesAreLeftAlone(t *testing.T) {
	h := newHome(t)
	h.write("photos.zip", "mine")
	h.refuses(nil, h.path, `not mockmail's, such as "photos.zip"`, "name an empty or a new folder")

	rig.NoError(t, os.Rename(h.file("photos.zip"), h.file(".gitkeep")))
	h.serve(often).stop()
	h.write("photos.zip", "mine")
	h.serve(often).stop()
	rig.Equal(t, string(rig.Must(os.ReadFile(h.file("photos.zip")))), "mine")
}

func TestAServerWhoseFolderWasDeletedSparesTheNextOne(t *testing.T) {
	h := newHome(t)
	first := h.serve(often, "--scenario=frozen")
	h.awaitSave(first.Rig, "manifest.json")
	rig.NoError(t, os.RemoveAll(h.path))
	h.serve(often).stop()
	before := h.files()
	first.Send("jo@example.com")
	rig.Contains(t, first.says(), "cannot save to "+h.path)
	code, _ := first.end(syscall.SIGTERM)
	rig.Equal(t, code, 1)
	rig.Equal(t, h.files(), before)
}

func TestOfTwoFilesWithOneCredentialTheLaterIsRestored(t *testing.T) {
	h := newHome(t)
	s := h.serve(often)
	earlier := s.Sandbox(namedKey)
	stale := earlier.Snapshot()
	earlier.Control("PUT", "/scenario", "{}").OK(200)
	later := s.Sandbox(namedKey)
	s.stop()
	h.write(earlier.ID()+".zip", stale) // as if a kill had come before its next save
	rig.NoError(t, os.Chtimes(h.file(earlier.ID()+".zip"), time.Time{}, time.Now().Add(-time.Hour)))

	s = h.serve(often)
	rig.Contains(t, s.says(), earlier.ID()+".zip", "is not restored", later.ID())
	s.again(later).Get("")
	s.lacks(earlier)
	s.stop()
	rig.Equal(t, h.saved(earlier) == stale, true)
}

func TestAFullDiskIsToldOnceAndKeepsTheLastSave(t *testing.T) {
	h := newHome(t)
	limited := through(h.command(often, "--scenario=frozen"), "sh", "-c", `ulimit -f 200 && exec "$@"`, "sh")
	s := start(t, limited)
	other := s.Sandbox("")
	overfill := func() {
		s.SendJSON(rig.SendBody(`"recipients":[{"address":"large@example.com"}],"content":"` +
			strings.Repeat("x", 300_000) + `"`))
		rig.Contains(t, s.says(), "warning: cannot save to "+h.path, "file too large", "Make room")
	}
	id := s.Send("jo@example.com")
	h.awaitSave(s.Rig, id)
	overfill()
	for range 3 { // it goes on serving, and trying
		h.awaitSave(other, other.Send("jo@example.com"))
	}
	rig.Contains(t, h.saved(s.Rig), id)
	s.Control("POST", "/reset", "").OK(200)
	rig.Equal(t, s.says(), "mockmail: saving to "+h.path+" (--persist) works again\n")

	h.awaitSave(s.Rig, s.Send("kept@example.com"))
	overfill()
	code, stderr := s.end(syscall.SIGTERM)
	rig.Equal(t, code, 1)
	rig.Contains(t, stderr, "the last save to "+h.path+" failed", "default.zip", "file too large")
	rig.Equal(t, h.files()["default.zip.mockmail-tmp"], "")
	h.serve(often, "--scenario=frozen").Get("/messages").Lists("items", "to", "kept@example.com")
}
