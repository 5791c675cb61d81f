package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/mockmail/mockmail/internal/base/statedir"
)

// stateDir is the one given, or else the default. If there is no cache folder
// to be had, the server still starts, with keys that last for this run.
func stateDir(given string, warnings io.Writer) string {
	if given != "" {
		return given
	}
	cache, err := os.UserCacheDir()
	dir := filepath.Join(cache, "mockmail")
	if err == nil {
		_, err = statedir.Open(dir)
	}
	if err != nil {
		fmt.Fprintln(warnings,
			"mockmail: the CA and the host keys will change with each run, unless you set --state-dir:", err)
		return ""
	}
	return dir
}
