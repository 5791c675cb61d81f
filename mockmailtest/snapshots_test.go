package mockmailtest_test

import (
	"flag"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/mockmailtest"
)

func TestEachTestStartsFromOneSnapshotAndKeepsItsExpectations(t *testing.T) {
	mm := mockmailtest.New(t)
	sendWelcome(mm.Client(), mm.Credentials.Surenotify.APIKey, "old@example.com")
	prepared := mm.Snapshot()

	for to, unmet := range map[string]bool{"jo@example.com": false, "joe@example.com": true} {
		inner := new(exampleT)
		box := mm.NewSandbox(inner, "{expect: [{name: for Jo, messages: {to: jo@example.com}}], "+
			"vendors: {surenotify: {accounts: [{api_key: before}]}}}")
		box.Restore(prepared)
		sendWelcome(mm.Client(), box.Credentials.Surenotify.APIKey, to)
		if got := box.Messages(mockmailtest.Query{}); len(got) != 2 {
			t.Fatal(got)
		}
		if failure := failureOf(inner.end); strings.Contains(failure, "for Jo") != unmet {
			t.Fatalf("after a mail to %s, it ends with %q", to, failure)
		}
	}
}

type artifactT struct {
	exampleT
	folder string
}

func (t *artifactT) ArtifactDir() string { return t.folder }

// runWithArtifacts runs a test with two servers that each expect a mail. It gives the log and the files that are left.
func runWithArtifacts(t *testing.T, flagValue, folder, to string) (log []string, files []string) {
	artifacts := flag.Lookup("test.artifacts").Value
	defer func(before string) { _ = artifacts.Set(before) }(artifacts.String())
	if err := artifacts.Set(flagValue); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		inner := &artifactT{folder: folder}
		mm := mockmailtest.New(inner, mockmailtest.WithScenario("expect: [{messages: {to: jo@example.com}}]"))
		sendWelcome(mm.Client(), mm.Credentials.Surenotify.APIKey, to)
		failureOf(inner.end)
		_ = mm.Close()
		log = append(log, inner.log...)
	}
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		files = append(files, filepath.Join(folder, entry.Name()))
	}
	return log, files
}

func TestAFailedTestLeavesASnapshotAmongItsArtifacts(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "Jo's $HOME")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	log, files := runWithArtifacts(t, "true", folder, "joe@example.com")
	if len(log) != 2 || len(files) != 2 {
		t.Fatal(log, files)
	}
	line := "\nTo look at this sandbox: mockmail open '" + strings.Replace(files[0], "Jo's", `Jo'\''s`, 1) + "'"
	if runtime.GOOS != "windows" && !strings.HasSuffix(log[0], line) && !strings.HasSuffix(log[1], line) {
		t.Fatal(log)
	}
	snapshot, _ := os.ReadFile(files[0])
	mm := mockmailtest.New(t).NewSandbox(new(exampleT), "")
	mm.Restore(snapshot)
	if got := mm.Messages(mockmailtest.Query{To: "joe@example.com"}); len(got) != 1 {
		t.Fatal(got)
	}
}

func TestWhenNoSnapshotIsLeft(t *testing.T) {
	for name, c := range map[string]struct{ flag, below, to, says string }{
		"it passes":          {"true", "", "jo@example.com", ""},
		"without the flag":   {"false", "", "joe@example.com", "run go test with -artifacts"},
		"the folder is gone": {"true", "gone", "joe@example.com", "has kept no snapshot"},
	} {
		log, files := runWithArtifacts(t, c.flag, filepath.Join(t.TempDir(), c.below), c.to)
		text := strings.Join(log, "")
		if files != nil || !strings.Contains(text, c.says) || c.says == "" && text != "" {
			t.Error(name, log, files)
		}
	}
}
