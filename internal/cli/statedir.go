package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// stateDir is the one given, or else the default. If there is no cache folder
// to be had, the server still starts, with keys that last for this run.
func stateDir(given string, warnings io.Writer) string {
	if given != "" {
		return given
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		fmt.Fprintln(warnings,
			"mockmail: the CA and the host keys will change with each run, unless you set --state-dir:", err)
		return ""
	}
	return filepath.Join(cache, "mockmail")
}
