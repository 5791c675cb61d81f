package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/signal"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/front/control"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/front/server"
	"github.com/mockmail/mockmail/internal/front/vendors"
)

type openCommand struct {
	options server.Config
	only    string
	verbose bool
}

func newOpen() *cobra.Command {
	c := new(openCommand)
	cmd := &cobra.Command{
		Use:   "open [FLAG...] FILE",
		Short: "Serve a snapshot on free ports, frozen and with its callbacks held back.",
		Long: "FILE may also be a zip or a folder that holds the snapshot, or - for standard input.\n" +
			"It sends nothing anywhere until mockmail release, and never changes the file.",
		Args: exactlyOne(),
		RunE: c.run,

		ValidArgsFunction: completeSnapshot,
	}
	o := &c.options
	addTypedFlags(cmd, "Flags", func(f *pflag.FlagSet) {
		f.StringVar(&c.only, "only", "", onlyUsage)
	})
	addFlags(cmd, "Addresses", func(f *pflag.FlagSet) {
		f.StringVar(&o.Host, "host", "", "The `ADDRESS` to bind. Both 127.0.0.1 and ::1 by default.")
	})
	// Their variables would be those of a server that is running.
	addTypedFlags(cmd, "Addresses", func(f *pflag.FlagSet) {
		f.IntVar(&o.HTTPPort, "http-port", 0, "The dashboard, the vendors and the control API. A free port unless set.")
		f.IntVar(&o.HTTPSPort, "https-port", 0, "The same over TLS.")
		f.IntVar(&o.SFTPPort, "sftp-port", 0, "QAS batches.")
		f.IntVar(&o.SMTPPort, "smtp-port", 0, "Mail for eEvidence.")
		f.Var(optionalNumber[int]{&o.SMTPSPort}, "smtps-port", "The same with TLS from the first byte. Off unless set.")
		f.StringVar(&o.PublicURL, "public-url", "", "The `URL` that starts the links in mail.")
	})
	addAliasFlag(cmd, o)
	o.Limits.SandboxIdle = openIdle
	addOperatingFlags(cmd, o)
	addFlags(cmd, "Output", func(f *pflag.FlagSet) {
		switchVar(f, &c.verbose, "verbose", "Write the server's log to standard error.")
	})
	addTypedFlags(cmd, "Output", func(f *pflag.FlagSet) {
		switchVar(f, new(bool), jsonFlag, "Print the addresses and the sandboxes as one line of JSON, for programs.")
	})
	return cmd
}

// openIdle keeps the sandboxes that nobody has looked at yet.
const openIdle = 365 * 24 * time.Hour

func (c *openCommand) run(cmd *cobra.Command, args []string) error {
	launch.SurviveClosedPipes()
	o, stderr := c.options, cmd.ErrOrStderr()
	o.StateDir, o.Warnings = stateDir(o.StateDir, stderr), stderr
	o.Limits.Memory = boundMemory(o.Limits.Memory)
	o.Limits = o.Limits.WithDefaults()
	if c.verbose {
		o.Log = stderr
	}
	stopped, release := signal.NotifyContext(cmd.Context(), launch.StopSignals()...)
	defer release()
	keepRunning := exitWhenDone(stopped)
	defer keepRunning() // or a panic would end in that exit
	running, err := server.Prepare(o)
	if err != nil {
		return err
	}
	defer running.Close()
	opened := view.Opened{Addresses: running.Addresses, NeedsToken: o.Token != ""}
	if err := c.restore(cmd.InOrStdin(), args[0], running.Sandboxes(), &opened); err != nil {
		return err
	}
	keepRunning()
	if err := running.Serve(nil); err != nil {
		return err
	}
	opened.Dashboard = opened.Sandboxes[0].Page(running.Addresses.HTTP)
	if wantsJSON(cmd) {
		fmt.Fprintf(cmd.OutOrStdout(), "%s\n", logline.PrintableJSON(wire.JSON(opened)))
	} else {
		opened.Write(cmd.OutOrStdout())
	}
	<-stopped.Done()
	return nil
}

// restore fills the registry from the snapshot at a path, and describes that in opened.
func (c *openCommand) restore(stdin io.Reader, path string, r *sandbox.Registry, opened *view.Opened) (err error) {
	search := snapshot.Search{Limits: r.Limits, Only: c.only}
	var reader *snapshot.Reader
	switch {
	case path == "-" && isTerminal(stdin):
		return errNoPipe
	case path == "-":
		reader, err = search.InStream(stdin)
	case snapshot.IsUnpacked(path):
		reader, err = search.InFolder(path)
	default:
		file, size, unopened := openSnapshot(path)
		if unopened != nil {
			return unopened
		}
		defer file.Close()
		reader, err = search.InZip(file, size)
	}
	if err == nil {
		defer reader.Close()
		opened.SavedAt, opened.SavedBy = reader.SavedAt, reader.Mockmail
		opened.Sandboxes, err = restoreAll(r, reader)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// restoreAll keeps the order of the file, in which a run has put the most telling sandbox first.
func restoreAll(r *sandbox.Registry, file *snapshot.Reader) ([]view.Restored, error) {
	sources, err := file.Choose(file.Only)
	if err != nil {
		return nil, err
	}
	all, judge := make([]view.Restored, len(sources)), vendors.Judge()
	asItWas := sandbox.Restoring{Keep: true, Freeze: true, Restraint: sandbox.UntilReleased, EvictNothing: true}
	others := len(sources)
	// The default sandbox comes first, since another may need the credentials that it starts with.
	first := slices.IndexFunc(sources, func(s *snapshot.Source) bool { return s.ID == sandbox.DefaultID })
	if first >= 0 {
		others--
	}
	if others > r.Limits.Sandboxes {
		return nil, fmt.Errorf("%w: it has %d sandboxes; raise --max-sandboxes, or choose one with --only",
			snapshot.ErrTooLarge, others)
	}
	if first >= 0 {
		how := asItWas
		how.Into = r.Default
		if _, err := r.Restore(sources[first], how); err != nil {
			return nil, err
		}
		all[first] = describeRestored(r.Default, judge)
	}
	for i, source := range sources {
		if i == first {
			continue
		}
		how := asItWas
		box, err := r.Restore(source, how)
		if errors.Is(err, sandbox.ErrTaken) { // two tests have had the same credentials, one after the other
			how.Keep = false
			box, err = r.Restore(source, how)
		}
		if err != nil {
			return nil, err
		}
		all[i] = describeRestored(box, judge)
		if !how.Keep {
			all[i].Was = source.ID
		}
	}
	return all, nil
}

func describeRestored(box *sandbox.Sandbox, judge control.Judge) view.Restored {
	v := view.Restored{ID: box.ID, Label: box.Label}
	box.Peek().Read(func(tx *sandbox.Tx) {
		v.Now, v.Messages = tx.Clock.Now(), tx.Messages.Len()
		v.Requests, v.Errors = tx.Journal.Requests.Len(), tx.Journal.Errors.Len()
	})
	for _, check := range judge.Verdict(context.Background(), box.Peek(), box.Peek().Scenario().Expect).Checks {
		if !check.Passed {
			v.Unmet++
		}
	}
	return v
}
