package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"sync"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/internal/cli/dropin"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/logline"
)

type runCommand struct {
	options         mockmail.Options
	strict, verbose bool
}

func newRun() *cobra.Command {
	c := new(runCommand)
	cmd := &cobra.Command{
		Use:   "run [FLAG...] -- COMMAND [ARGUMENT...]",
		Short: "Run a command against a private server, with no change to its code.",
		Args:  atLeast(1),
		RunE:  c.run,
	}
	cmd.Flags().SetInterspersed(false) // what follows the command is its own
	addServerFlags(cmd, &c.options)
	addFlags(cmd, "Output", func(f *pflag.FlagSet) {
		switchVar(f, &c.strict, "strict", "Fail if there is any finding.")
		switchVar(f, &c.verbose, "verbose", "Write the server's log to standard error.")
	})
	return cmd
}

// The codes by which shells tell why a command did not run or end.
const (
	notExecutable = 126
	notFound      = 127
	signalled     = 128
)

func (c *runCommand) run(cmd *cobra.Command, command []string) error {
	findings, options := &tally{counts: map[mockmail.Finding]int{}}, c.options
	options.StateDir, options.OnFinding = stateDir(options.StateDir, cmd.ErrOrStderr()), findings.add
	if c.verbose {
		options.Log = cmd.ErrOrStderr()
	}
	server, err := mockmail.Start(options)
	if err != nil {
		return err
	}
	defer server.Close()
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	dir, err := os.MkdirTemp("", "mockmail-run-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	vars, err := dropin.Environment(cmd.Context(),
		dropin.Target{URL: server.URL, Token: options.Token, Sandbox: sandbox.DefaultID}, dir, os.Getenv)
	if err != nil {
		return err
	}
	status := execute(cmd, command, vars, signals)
	_ = server.Close()
	if found := findings.print(cmd.ErrOrStderr()); found && c.strict && status == 0 {
		fmt.Fprintln(cmd.ErrOrStderr(), "mockmail: failing because of --strict")
		status = 1
	}
	return status
}

func execute(cmd *cobra.Command, command []string, vars []dropin.Variable, signals <-chan os.Signal) exitStatus {
	child := exec.Command(command[0], command[1:]...)
	child.Stdin, child.Stdout, child.Stderr = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	child.Env = os.Environ()
	for _, v := range vars {
		child.Env = append(child.Env, v.Name+"="+v.Value)
	}
	if err := child.Start(); err != nil {
		complain(cmd.ErrOrStderr(), err)
		if errors.Is(err, os.ErrPermission) {
			return notExecutable
		}
		return notFound
	}
	go func() {
		for s := range signals {
			if fromKeys := s == os.Interrupt || s == syscall.SIGQUIT; !fromKeys || !inForeground() {
				_ = child.Process.Signal(s) // it may have ended already
			}
		}
	}()
	_ = child.Wait() // the state says how it ended
	if ended, ok := child.ProcessState.Sys().(syscall.WaitStatus); ok && ended.Signaled() {
		return exitStatus(signalled + int(ended.Signal()))
	}
	return exitStatus(child.ProcessState.ExitCode())
}

// tally keeps findings past the resets and deletions of their sandboxes.
type tally struct {
	mu     sync.Mutex
	total  int
	order  []mockmail.Finding
	counts map[mockmail.Finding]int
}

const findingsShown = 100

func (t *tally) add(f mockmail.Finding) {
	t.mu.Lock()
	defer t.mu.Unlock()
	f.Sandbox = ""
	t.total++
	if t.counts[f] > 0 || len(t.order) < findingsShown {
		t.counts[f]++
		if !slices.Contains(t.order, f) {
			t.order = append(t.order, f)
		}
	}
}

func (t *tally) print(w io.Writer) (found bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.total == 0 {
		return false
	}
	fmt.Fprintf(w, "\nmockmail: findings: %d\n", t.total)
	left := t.total
	for _, f := range t.order {
		fmt.Fprintf(w, "  %dx %s %s: %s\n     %s\n",
			t.counts[f], f.Vendor, f.Code, logline.Printable(f.Message), f.Remedy)
		left -= t.counts[f]
	}
	if left > 0 {
		fmt.Fprintf(w, "  and %d more\n", left)
	}
	return true
}
