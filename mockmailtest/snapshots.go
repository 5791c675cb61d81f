package mockmailtest

import (
	"flag"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// Snapshot returns the whole sandbox as a zip file, which holds its mail and credentials.
func (b *Sandbox) Snapshot() []byte {
	b.t.Helper()
	return b.download("/snapshot")
}

// Restore replaces the sandbox's state and scenario with a snapshot's, and reads Credentials anew.
// The sandbox keeps its ID, its label and its expectations. One snapshot can be restored any number of times.
func (b *Sandbox) Restore(snapshot []byte) {
	b.t.Helper()
	b.call(http.MethodPut, "/snapshot", snapshot, b)
}

// keepsArtifacts reports go test -artifacts. Without that flag, a test's ArtifactDir is deleted with the test.
func keepsArtifacts() bool {
	keeps := flag.Lookup("test.artifacts")
	return keeps != nil && keeps.Value.String() == "true"
}

// keepSnapshot saves a failed test's sandbox, and returns the line for its log.
func (b *Sandbox) keepSnapshot(e evidence) string {
	test, can := b.t.(interface{ ArtifactDir() string })
	if !can {
		return ""
	}
	if !keepsArtifacts() {
		return "To keep a snapshot of this sandbox, run go test with -artifacts."
	}
	path, err := "", e.snapshotErr
	if err == nil {
		path, err = writeNew(test.ArtifactDir(), "mockmail-"+b.ID+"-*.zip", e.snapshot)
	}
	if err != nil {
		return fmt.Sprintf("mockmail has kept no snapshot: %v", err)
	}
	return "To look at this sandbox: mockmail open " + shellWord(path)
}

// writeNew chooses a name that is free, since a test with two servers has two sandboxes called default.
func writeNew(folder, pattern string, content []byte) (path string, err error) {
	file, err := os.CreateTemp(folder, pattern)
	if err != nil {
		return "", err
	}
	_, err = file.Write(content)
	if closing := file.Close(); err == nil {
		err = closing
	}
	if err != nil {
		_ = os.Remove(file.Name())
		return "", err
	}
	return filepath.Abs(file.Name())
}

func shellWord(path string) string {
	if runtime.GOOS == "windows" {
		return `"` + path + `"`
	}
	if regexp.MustCompile(`^[\w./-]+$`).MatchString(path) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
