//go:build unix

package host_test

import (
	"io"
	"os"
	"os/exec"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mockmail/mockmail/internal/cli/host"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/front/server"
)

func TestUnsteeredCausesNameTheScriptAndTheVariable(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"package.json": `{"scripts": {"test": "NODE_OPTIONS=--no-warnings jest", "lint": "RUBYOPT=-W0 rubocop"}}`,
		"Makefile":     "# PERL5OPT=-w\nexport PYTHONPATH := src\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for line, want := range map[string][]string{
		"npm test": {`the script "test" of package.json replaces NODE_OPTIONS, ` +
			"which has mockmail's settings; keep the old value in it, as $NODE_OPTIONS"},
		"make": {"Makefile replaces PYTHONPATH, " +
			"which has mockmail's settings; keep the old value in it, as $PYTHONPATH"},
		"python3 -I app.py": {"the command starts Python with -E, -I or -S, under which it loads no hook"},

		"python3 -m pytest -S":                         nil,
		`NODE_OPTIONS="--no-warnings $NODE_OPTIONS" x`: nil,
	} {
		h, err := host.Start(host.Config{Server: server.Config{StateDir: t.TempDir()}})
		if err != nil {
			t.Fatal(err)
		}
		command := exec.Command("true", line) // only its words count
		command.Env, command.Stderr = h.Environ(), io.Discard
		code, err := h.Run(t.Context(), command, launch.NewFamily().Adopt(t.Context(), command))
		h.Close()
		if diff := cmp.Diff(want, h.UnsteeredCauses()); diff != "" || code != 0 || err != nil {
			t.Errorf("%s: exit code %d, error %v\n%s", line, code, err, diff)
		}
	}
}
