package dropin

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/mockmail/mockmail/internal/base/shell"
)

// A wrapper is a script with the name of a program, which puts a hook back into the variable that a command has
// replaced, and then becomes that program. Since `which node` shows a wrapper, their folders are on the PATH only of
// a command that is seen to need them.

// wrappedPrograms are, by variable, the runtime, and after it those of its tools whose #! line often has the
// runtime's path.
var wrappedPrograms = map[string][]string{
	nodeVariable: {"node"},
	"PYTHONPATH": {"python", "python3", "pytest", "pytest-3", "py.test", "coverage", "django-admin", "behave"},
	"RUBYOPT":    {"ruby", "bundle", "rake", "rspec", "rails", "cucumber"},
	"PERL5OPT":   {"perl", "prove"},
}

// wrappedVariable lists the variables whose wrappers the command needs, for Node's hook to pass them on.
const wrappedVariable = "MOCKMAIL_WRAPPED"

func wrapperFolder(hookDir, variable string) string {
	return filepath.Join(hookDir, "wrappers-"+strings.ToLower(variable))
}

// restoreHook takes the variable's name, the hook quoted for the shell, and the separator.
const restoreHook = `case ${%[1]s-} in
  *%[2]s* | -T*) ;;
  *) export %[1]s=%[2]s"${%[1]s:+%[3]s$%[1]s}" ;;
esac
`

// allowHook lets Node's permission model read the hook, if a flag before the script turns that model on.
// It adds nothing if the client's folder is allowed already, since Node 20 aborts if it gets a path twice.
const allowHook = `mockmail_flags=" $NODE_OPTIONS " mockmail_client=${MOCKMAIL_CLIENT_DIR:-/dev/null}
for mockmail_word; do
  case $mockmail_word in -*) mockmail_flags="$mockmail_flags$mockmail_word " ;; *) break ;; esac
done
case "$NODE_OPTIONS $* " in
  *--allow-fs-read*"/${mockmail_client##*/}"[\"\ ]*) mockmail_flags= ;;
esac
case $mockmail_flags in
  *" --permission "* | *" --experimental-permission "*)
    set -- --allow-fs-read=%[1]s --allow-fs-read="$mockmail_client" "$@" ;;
esac
`

// becomeProgram first takes the wrapper's folder off the PATH. If it only searched on from there, it would loop with a
// version manager's wrapper, which searches from the start.
const becomeProgram = `mockmail_path=:$PATH: mockmail_own=:%s:
while [ "${mockmail_path#*"$mockmail_own"}" != "$mockmail_path" ]; do
  mockmail_path=${mockmail_path%%%%"$mockmail_own"*}:${mockmail_path#*"$mockmail_own"}
done
mockmail_path=${mockmail_path#:}
PATH=${mockmail_path%%:}
exec %s "$@"
`

// wrappers has one, by its name in the hooks' folder, for each program that this machine has.
func (s Setup) wrappers(hookDir string) map[string][]byte {
	files := map[string][]byte{}
	if runtime.GOOS == "windows" {
		return files
	}
	for _, h := range hookSettings(hookDir, "", s.Isolated) {
		script := "#!/bin/sh\n" + fmt.Sprintf(restoreHook, h.variable, shell.Quote(h.value), h.separator)
		if h.variable == nodeVariable {
			script += fmt.Sprintf(allowHook, shell.Quote(hookDir))
		}
		folder := wrapperFolder(hookDir, h.variable)
		for _, program := range wrappedPrograms[h.variable] {
			if path, _ := exec.LookPath(program); path != "" {
				files[filepath.Join(filepath.Base(folder), program)] =
					fmt.Appendf([]byte(script), becomeProgram, shell.Quote(folder), program)
			}
		}
	}
	return files
}
