package rig

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// InRepo is the full path of a file of the repository.
func InRepo(path string) string {
	dir := Must(os.Getwd())
	for filepath.Base(dir) != "contract_test" && dir != filepath.Dir(dir) {
		dir = filepath.Dir(dir)
	}
	return filepath.Join(dir, "..", path)
}

// FilesOf reads the repository's files that have an ending, by their path from its top.
func FilesOf(t *testing.T, ending string) map[string]string {
	files := map[string]string{}
	NoError(t, fs.WalkDir(os.DirFS(InRepo(".")), ".", func(path string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() && (d.Name() == ".git" || d.Name() == "node_modules") {
			return fs.SkipDir
		}
		if err == nil && strings.HasSuffix(path, ending) {
			files[path] = strings.ReplaceAll(string(Must(os.ReadFile(InRepo(path)))), "\r", "")
		}
		return err
	}))
	return files
}

func Matches(pattern string, texts map[string]string) (found []string) {
	re := regexp.MustCompile(pattern)
	for _, text := range texts {
		for _, match := range re.FindAllStringSubmatch(text, -1) {
			found = append(found, match[1])
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// DocumentedScenarios is every block of the manual that is fenced as "yaml". Other YAML is fenced as "yml".
func DocumentedScenarios(t *testing.T) []string {
	return Matches("(?s)```yaml\n(.*?)```", FilesOf(t, ".md"))
}

func WriteFile(t *testing.T, path, content string) string {
	t.Helper()
	NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}
