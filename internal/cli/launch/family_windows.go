package launch

import (
	"os/exec"
	"strconv"
	"syscall"
)

// Shell is a command line as the system's shell runs it.
func Shell(line string) *exec.Cmd {
	cmd := exec.Command("cmd")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd /S /C "` + line + `"`} // cmd has its own rules for quotes
	return cmd
}

func lead(*exec.Cmd) {}

// kill ends a leader that is running, with its descendants. Those of one that has ended cannot be found.
func (f *Family) kill(running int) {
	if running != 0 {
		_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(running)).Run()
	}
}
