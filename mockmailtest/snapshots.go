package mockmailtest

import (
	"context"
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

// keepSnapshot saves a failed test's sandbox, and returns the line for its log.
func (b *Sandbox) keepSnapshot() string {
	test, can := b.t.(interface{ ArtifactDir() string })
	if !can {
		return ""
	}
	// Without the flag, the folder is deleted with the test.
	if keeps := flag.Lookup("test.artifacts"); keeps == nil || keeps.Value.String() != "true" {
		return "To keep a snapshot of this sandbox, run go test with -artifacts."
	}
	var path string
	snapshot, err := b.control.Bytes(context.Background(), http.MethodGet, b.path("/snapshot"), nil)
	if err == nil {
		path, err = writeNew(test.ArtifactDir(), "mockmail-"+b.ID+"-*.zip", snapshot)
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
