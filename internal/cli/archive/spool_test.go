package archive

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

func TestTheBoundKeepsTheTroubledAndThenTheLatest(t *testing.T) {
	s := spool{ctx: t.Context(), mostSandboxes: 10, mostBytes: 45_000}
	defer s.remove()
	for _, each := range []struct {
		id    string
		worth worth
		bytes int
	}{
		{"unmet", hasUnmet, 10_000}, {"errors", hasErrors, 10_000}, {"old", used, 10_000}, {"newer", used, 10_000},
		{"huge", hasUnmet, 50_000}, {"newest", used, 10_000},
	} {
		folder := snapshot.NewFolder(each.id, "")
		folder.PutFile("part", bytes.NewReader(make([]byte, each.bytes)))
		s.add(capture{folder, each.worth})
	}
	var file bytes.Buffer
	if err := s.join(&file); err != nil {
		t.Fatal(err)
	}
	read, err := snapshot.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()), limits.Limits{}.WithDefaults())
	if err != nil {
		t.Fatal(err)
	}
	var ids []string
	for _, entry := range read.Sandboxes {
		ids = append(ids, entry.ID)
	}
	if got, want := strings.Join(ids, " "), "unmet errors newest newer"; got != want {
		t.Errorf("it has %s, want %s", got, want)
	}
	if left, _ := os.ReadDir(s.scratch.Path); len(left) != len(ids)+1 {
		t.Errorf("the folder has %d files, want those that are kept and its lock", len(left))
	}
}
