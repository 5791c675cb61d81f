package cli

import (
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/dropin"
	"github.com/mockmail/mockmail/internal/cli/host"
)

// addIsolationFlags adds those of the commands that run another.
func addIsolationFlags(cmd *cobra.Command, h *host.Config) {
	cmd.Flags().SetInterspersed(false) // what follows the command is its own
	addFlags(cmd, "Isolation", func(f *pflag.FlagSet) {
		switchVar(f, &h.Isolated, "isolate",
			"Run it in a network of its own, where only mockmail can be reached. Linux only.")
		f.Var((*reaches)(&h.Reached), "reach",
			"With --isolate: an address outside that stays reachable, such as a database.")
	})
}

// settleHost checks what the flags have given, and fills in the rest.
func settleHost(cmd *cobra.Command, h *host.Config) error {
	if !h.Isolated && cmd.Flags().Changed("reach") {
		return misuse("--reach goes with --isolate")
	}
	h.PHP = dropin.OwnSettings(os.Environ()).AskPHP()
	o, stderr := &h.Server, cmd.ErrOrStderr()
	o.StateDir, o.Warnings = stateDir(o.StateDir, stderr), stderr
	o.Limits.Memory = boundMemory(o.Limits.Memory)
	return nil
}
