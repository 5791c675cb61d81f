//go:build unix

package launch

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// Shell is a command line as the system's shell runs it.
func Shell(line string) *exec.Cmd { return exec.Command("sh", "-c", line) }

// members are the process groups of a family, by their leaders.
type members struct{ leaders []int }

func (m *members) add(leader *os.Process) { m.leaders = append(m.leaders, leader.Pid) }

func lead(child *exec.Cmd) { child.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// kill ends the leaders' process groups, and the processes that have left them. Running is a leader that is, or zero.
func (f *Family) kill(running int) {
	strays := f.strays(running)
	for _, leader := range f.members.leaders {
		_ = syscall.Kill(-leader, syscall.SIGKILL) // the group may be empty
	}
	for _, pid := range strays {
		_ = syscall.Kill(pid, syscall.SIGKILL)
	}
}

// strays are the processes that have the family's mark, and the descendants of those and of root.
// A system without Linux's /proc shows none.
func (f *Family) strays(root int) (pids []int) {
	entries, _ := os.ReadDir("/proc")
	var unmarked []int
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		environment, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid)) // another user's cannot be read
		if pid == root || bytes.Contains(environment, []byte(f.mark)) {
			pids = append(pids, pid)
		} else {
			unmarked = append(unmarked, pid)
		}
	}
	if pids == nil {
		return nil
	}
	children := map[int][]int{}
	for _, pid := range unmarked {
		parent := parentOf(pid)
		children[parent] = append(children[parent], pid)
	}
	for i := 0; i < len(pids); i++ {
		pids = append(pids, children[pids[i]]...)
	}
	return pids
}

func parentOf(pid int) (parent int) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)) // it may have ended
	var state string
	_, _ = fmt.Sscan(string(stat[bytes.LastIndexByte(stat, ')')+1:]), &state, &parent)
	return parent
}
