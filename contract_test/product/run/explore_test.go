//go:build interop && linux

package run_test

import (
	"os"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestInteropSeveralCommandsRunInTurnUnderIsolation(t *testing.T) {
	t.Parallel()
	const health = "curl -q -sS --fail -o /dev/null https://wsx.sp247.net/_mockmail/health && echo "
	// The failing --check ends the search in its first run, and has explore show what the three commands printed.
	cmd := rig.Command(t, "explore", "--isolate", "--before", health+"first", "--check", health+"third; exit 3",
		"--", "sh", "-c", health+"second")
	rig.Contains(t, rig.Exits(t, cmd, 2), "--check exits with 3", "first\nsecond\nthird")
}

func TestInteropARelativeFolderOfThePathIsSearchedUnderIsolationAndExplore(t *testing.T) {
	t.Parallel()
	for args, code := range map[string]int{"run --isolate": 3, "explore": 2, "explore --isolate": 2} {
		cmd := with(rig.Command(t, append(strings.Fields(args), "--", "mytest")...), "PATH=.:"+os.Getenv("PATH"))
		cmd.Dir = project(t, map[string]string{"mytest": "echo it ran; exit 3"})
		rig.Contains(t, rig.Exits(t, cmd, code), "it ran")
	}
}
