//go:build unix

package dropin

import (
	"net/url"
	"os"
	"path/filepath"
	"testing"
)

func hookFolderIn(t *testing.T, places ...string) string {
	t.Helper()
	b, err := Setup{Server: Server{URL: &url.URL{Host: "mockmail"}}, HookPlaces: places}.build(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return b.hookDir
}

func TestRunsShareTheHooksAndRestoreAMissingOne(t *testing.T) {
	place := t.TempDir()
	first := hookFolderIn(t, place)
	preload := filepath.Join(first, "preload.cjs")
	if err := os.Remove(preload); err != nil {
		t.Fatal(err)
	}
	if second := hookFolderIn(t, place); second != first {
		t.Errorf("the second run has %s, and the first %s", second, first)
	}
	if _, err := os.Stat(preload); err != nil {
		t.Error(err)
	}
}

func TestHooksAreNotKeptWhereOthersCouldChangeThem(t *testing.T) {
	for name, spoil := range map[string]func(folder string) error{
		"a folder that others can write to": func(folder string) error { return os.Chmod(folder, 0o777) },
		"a place that others can write to":  func(folder string) error { return os.Chmod(filepath.Dir(folder), 0o777) },
		"a link": func(folder string) error {
			if err := os.RemoveAll(folder); err != nil {
				return err
			}
			return os.Symlink(t.TempDir(), folder)
		},
	} {
		first, second := t.TempDir(), t.TempDir()
		spoilt := hookFolderIn(t, first, second)
		if err := spoil(spoilt); err != nil {
			t.Fatal(err)
		}
		if got, want := hookFolderIn(t, first, second), hookFolderIn(t, second); got != want {
			t.Errorf("%s: the hooks are in %s, want %s", name, got, want)
		}
	}
}
