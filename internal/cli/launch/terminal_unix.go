//go:build unix

package launch

import (
	"os"

	"golang.org/x/sys/unix"
)

// inForeground reports whether a key such as Ctrl-C signals this process group, and so the command too.
func inForeground() bool {
	terminal, err := os.Open("/dev/tty")
	if err != nil {
		return false
	}
	defer terminal.Close()
	foreground, err := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	own, _ := unix.Getpgid(0)
	return err == nil && foreground == own
}
