//go:build unix

package cli_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestRunFindsAndStartsACommandAsTheShellDoes(t *testing.T) {
	const script = "echo \"got $1\"; exit 3\n"
	for name, c := range map[string]struct {
		path, file, content string
		mode                os.FileMode
		code                int
		output              string
	}{
		"a relative folder": {path: "./bin:/bin", file: "bin/mytest", content: "#!/bin/sh\n" + script, mode: 0o755,
			code: 3, output: "got a b"},
		"a dot": {path: "/bin:.", file: "mytest", content: "#!/bin/sh\n" + script, mode: 0o755,
			code: 3, output: "got a b"},
		"an empty entry": {path: ":/bin", file: "mytest", content: "#!/bin/sh\n" + script, mode: 0o755,
			code: 3, output: "got a b"},
		"no #! line": {path: "bin", file: "bin/mytest", content: script, mode: 0o755, code: 3, output: "got a b"},
		"not executable": {path: "bin", file: "bin/mytest", content: script, mode: 0o644,
			code: 126, output: "permission denied"},
		"for another machine": {path: "bin", file: "bin/mytest", content: "\x7fELF\x00", mode: 0o755,
			code: 126, output: "exec format error"},
		"not on the path": {path: "/bin", file: "mytest", content: script, mode: 0o755, code: 127, output: "not found"},
	} {
		t.Run(name, func(t *testing.T) {
			cmd := rig.Command(t, "run", "--", "mytest", "a b")
			cmd.Env = append(cmd.Env, "PATH="+c.path)
			rig.NoError(t, os.Mkdir(filepath.Join(cmd.Dir, "bin"), 0o755))
			rig.NoError(t, os.WriteFile(filepath.Join(cmd.Dir, c.file), []byte(c.content), c.mode))
			rig.Contains(t, rig.Exits(t, cmd, c.code), c.output)
		})
	}
}
