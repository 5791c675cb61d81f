// Package explore_test holds mockmail explore to an app whose bugs are known.
package explore_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

var app = sync.OnceValue(func() string {
	path := filepath.Join(rig.Scratch, "app")
	if out, err := exec.Command("go", "build", "-o", path, "./testdata").CombinedOutput(); err != nil {
		panic(string(out))
	}
	return path
})

// exploration is what one mockmail explore has printed and reported.
type exploration struct {
	rig.Reply
	printed, folder string
}

func explore(t *testing.T, code int, args ...string) exploration {
	t.Helper()
	cmd := rig.Command(t, append([]string{"explore", "--report", "report.json"}, args...)...)
	printed := rig.Exits(t, cmd, code)
	report := rig.Must(os.ReadFile(filepath.Join(cmd.Dir, "report.json")))
	return exploration{rig.Reply{T: t, Body: string(report)}, printed, cmd.Dir}
}

// scenario is the path of the first violation's file.
func (e exploration) scenario() string { return filepath.Join(e.folder, e.At("violations.0.scenario")) }

// restored is the app's sandbox, from the first violation's snapshot.
func (e exploration) restored() *rig.Rig {
	path := e.At("violations.0.snapshot")
	if !filepath.IsAbs(path) {
		path = filepath.Join(e.folder, path)
	}
	return rig.Another(e.T, "").Restore("hold=true", read(path))
}

func read(path string) string { return string(rig.Must(os.ReadFile(path))) }
