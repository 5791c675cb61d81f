package cli

import (
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/cli/tail"
)

func newTail() *cobra.Command {
	var last int
	cmd := &cobra.Command{
		Use:   "tail [FLAG...]",
		Short: "Follow requests, messages, callbacks and findings as they happen.",
		Args:  atMost(0),
	}
	addTypedFlags(cmd, "Output", func(f *pflag.FlagSet) {
		f.IntVar(&last, "last", 10, "How many lines about the past to start with.")
	})
	return onSandbox(withJSON(cmd), func(c connection, _ []string) error { return follow(c, last) })
}

func follow(c connection, last int) error {
	if last < 0 {
		return misuse("--last: %d is not a whole number from 0", last)
	}
	stopped, release := signal.NotifyContext(c.cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer release()
	c.cmd.SetContext(stopped)
	following := false
	err := tail.Follow(stopped, tail.Options{
		Get: c.get, Out: c.cmd.OutOrStdout(), JSON: wantsJSON(c.cmd), Last: last,
		Started: func() {
			following = true
			fmt.Fprintf(c.cmd.ErrOrStderr(), "mockmail: following %s; Ctrl-C ends it\n", c.address)
		},
	})
	select {
	case <-stopped.Done():
		return nil
	default:
	}
	if following {
		return fmt.Errorf("cannot follow any longer: %w", err)
	}
	return err
}
