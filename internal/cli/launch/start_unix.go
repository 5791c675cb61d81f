//go:build unix

package launch

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
)

// defaultPath is where a shell looks if PATH is not set.
const defaultPath = "/usr/local/bin:/usr/bin:/bin"

// start finds and starts a command by the shell's rules, which differ from those of package exec.
func start(child *exec.Cmd) (*exec.Cmd, error) {
	path, err := find(child.Args[0], searchPath(child.Environ()))
	if err != nil {
		return nil, err
	}
	started := withProgram(child, path, child.Args)
	err = started.Start()
	if errors.Is(err, syscall.ENOEXEC) && isText(path) { // a script without a #! line
		started = withProgram(child, "/bin/sh", slices.Concat([]string{"sh", "--", path}, child.Args[1:]))
		err = started.Start()
	}
	return started, err
}

func withProgram(child *exec.Cmd, path string, args []string) *exec.Cmd {
	return &exec.Cmd{
		Path: path, Args: args, Env: child.Env, Dir: child.Dir, SysProcAttr: child.SysProcAttr,
		Stdin: child.Stdin, Stdout: child.Stdout, Stderr: child.Stderr,
	}
}

func searchPath(environ []string) string {
	for _, entry := range slices.Backward(environ) {
		if path, found := strings.CutPrefix(entry, "PATH="); found {
			return path
		}
	}
	return defaultPath
}

// find takes relative entries of the search path too, and an empty one for the current folder.
func find(name, searchPath string) (string, error) {
	if strings.Contains(name, "/") {
		return name, nil
	}
	cause := exec.ErrNotFound
	for folder := range strings.SplitSeq(searchPath, ":") {
		path := cmp.Or(folder, ".") + "/" + name // not cleaned, since .. may follow a link
		if _, err := exec.LookPath(path); err == nil {
			return path, nil
		}
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			cause = os.ErrPermission
		}
	}
	return "", &exec.Error{Name: name, Err: cause}
}

// isText tells a script from a program for another machine as shells do, by a zero byte in the first line.
func isText(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head := make([]byte, 128)
	size, _ := file.Read(head)
	line, _, _ := bytes.Cut(head[:size], []byte("\n"))
	return !bytes.Contains(line, []byte{0})
}
