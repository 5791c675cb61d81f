package launch

import (
	"context"
	"crypto/rand"
	"os/exec"
)

// Family is commands that end together, with all that they have started. It is not safe for concurrent use.
type Family struct {
	mark    string // a variable, which their descendants inherit
	members members
}

// NewFamily returns one without members.
func NewFamily() *Family { return &Family{mark: "MOCKMAIL_RUN_ID=" + rand.Text()} }

// Adopt prepares a command whose environment is set. If ctx ends before it does, the Waiter ends the family.
func (f *Family) Adopt(ctx context.Context, child *exec.Cmd) Waiter {
	child.Env = append(child.Env, f.mark)
	lead(child)
	return func(started *exec.Cmd) int {
		f.members.add(started.Process)
		ended := make(chan int, 1)
		go func() { ended <- exitCode(started) }()
		select {
		case code := <-ended:
			return code
		case <-ctx.Done():
			f.kill(started.Process.Pid)
			return <-ended
		}
	}
}

// End kills what the commands have left behind.
func (f *Family) End() { f.kill(0) }
