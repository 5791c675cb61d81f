package cli

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"os/signal"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/front/logline"
)

func newSave() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "save [FLAG...] FILE",
		Short: "Write the whole sandbox to a snapshot, or with -, to standard output.",
		Long:  "The file holds the sandbox's mail and credentials.",
		Args:  exactlyOne(),

		ValidArgsFunction: completeSnapshot,
	}
	return onSandbox(cmd, save)
}

func completeSnapshot(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"zip"}, cobra.ShellCompDirectiveFilterFileExt
}

func save(c connection, args []string) error {
	path, stdout := args[0], c.cmd.OutOrStdout()
	if path == "-" {
		if isTerminal(stdout) {
			return misuse("a snapshot is not for a terminal; name a file, or redirect the output")
		}
		return c.download(stdout)
	}
	// A signal must not leave the start of the file behind.
	ctx, release := signal.NotifyContext(c.cmd.Context(), launch.StopSignals()...)
	defer release()
	c.cmd.SetContext(ctx)
	if err := archive.WriteFile(path, c.download); err != nil {
		if ctx.Err() != nil {
			return exitStatus(interrupted)
		}
		return err
	}
	confirm(c, "Saved. To look at it: %s", logline.Printable(archive.OpenLine(path)))
	return nil
}

func (c connection) download(to io.Writer) error {
	reply, err := c.stream(http.MethodGet, "/snapshot", nil)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	if reply.Header.Get("Content-Type") != snapshot.MediaType {
		return fmt.Errorf("%s is not mockmail: its reply is no snapshot", c.address)
	}
	if _, err := io.Copy(to, reply.Body); err != nil {
		return fmt.Errorf("the snapshot was cut short: %w", err)
	}
	return nil
}

func isTerminal(stream any) bool {
	file, is := stream.(*os.File)
	if !is {
		return false
	}
	info, err := file.Stat()
	null, _ := os.Stat(os.DevNull) // which is a device too
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && !os.SameFile(info, null)
}
