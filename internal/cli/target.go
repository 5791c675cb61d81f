package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// target is the flags with which a command finds a running server, and one of its sandboxes.
type target struct {
	server  remote
	sandbox string // empty for a command that works on the whole server
}

// action is what a command does once it has a connection.
type action func(c connection, args []string) error

// onSandbox makes cmd run act on the sandbox that its flags name.
func onSandbox(cmd *cobra.Command, act action) *cobra.Command {
	t := new(target)
	t.bind(cmd, act)
	addFlags(cmd, "Server", func(f *pflag.FlagSet) {
		f.StringVar(&t.sandbox, "sandbox", sandbox.DefaultID, "The id or label of one of its sandboxes.")
	})
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if t.sandbox == "" { // as from a shell variable that was never set
			return misuse("--sandbox is empty")
		}
		return nil
	}
	return cmd
}

// onServer makes cmd run act on the collection of all sandboxes.
func onServer(cmd *cobra.Command, act action) *cobra.Command {
	new(target).bind(cmd, act)
	return cmd
}

func (t *target) bind(cmd *cobra.Command, act action) {
	t.server.addFlags(cmd)
	if cmd.ValidArgsFunction == nil {
		cmd.ValidArgsFunction = cobra.NoFileCompletions
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		c, err := connect(cmd, t.server)
		if err != nil {
			return err
		}
		defer c.client.Close()
		if t.sandbox != "" {
			c = c.in(t.sandbox)
		}
		return act(c, args)
	}
}
