package launch

import (
	"errors"
	"os/exec"
)

// start starts a command. Like cmd, and unlike package exec, it takes one that is found through a relative folder.
func start(child *exec.Cmd) (*exec.Cmd, error) {
	if errors.Is(child.Err, exec.ErrDot) {
		child.Err = nil
	}
	return child, child.Start()
}
