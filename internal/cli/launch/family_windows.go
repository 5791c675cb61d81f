package launch

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"

	"golang.org/x/sys/windows"
)

// Shell is a command line as the system's shell runs it.
func Shell(line string) *exec.Cmd {
	cmd := exec.Command("cmd")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd /S /C "` + line + `"`} // cmd has its own rules for quotes
	return cmd
}

// members is a job object, which holds a family's commands and all that they start. It is zero until the first.
type members struct{ job windows.Handle }

// lead has a command start suspended, so that it starts nothing before it is in the job.
func lead(child *exec.Cmd) {
	if child.SysProcAttr == nil {
		child.SysProcAttr = new(syscall.SysProcAttr)
	}
	child.SysProcAttr.CreationFlags |= windows.CREATE_SUSPENDED
}

// add puts a suspended command into the job, and lets it run. A command that cannot be resumed is ended.
func (m *members) add(leader *os.Process) {
	const access = windows.PROCESS_SET_QUOTA | windows.PROCESS_TERMINATE | windows.PROCESS_SUSPEND_RESUME
	process, err := windows.OpenProcess(access, false, uint32(leader.Pid))
	if err != nil {
		_ = leader.Kill()
		return
	}
	defer func() { _ = windows.CloseHandle(process) }()
	if m.job == 0 {
		m.job, _ = windows.CreateJobObject(nil, nil)
	}
	_ = windows.AssignProcessToJobObject(m.job, process) // without a job, kill still finds a running leader's tree
	// Package os closes the handle of the first thread, which ResumeThread would need.
	resume := windows.NewLazySystemDLL("ntdll.dll").NewProc("NtResumeProcess")
	if status, _, _ := resume.Call(uintptr(process)); status != 0 {
		_ = leader.Kill()
	}
}

// kill ends every process of the job. Running is a leader that is, or zero.
func (f *Family) kill(running int) {
	if running != 0 {
		_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(running)).Run()
	}
	if job := f.members.job; job != 0 {
		_, _ = windows.TerminateJobObject(job, 1), windows.CloseHandle(job)
		f.members.job = 0
	}
}
