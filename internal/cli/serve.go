package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/front/server"
)

// Where serve listens, and so where other commands look for it.
const (
	defaultHost     = "127.0.0.1"
	defaultHTTPPort = 8780
)

// saveEveryVariable lets our own tests save often, so that their kills land in a save.
const saveEveryVariable = "MOCKMAIL_TEST_SAVE_EVERY"

type serveCommand struct {
	options   server.Config
	readyFile string
	quiet     bool
	attached  bool
}

func newServe() *cobra.Command { return new(serveCommand).command() }

func (c *serveCommand) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "serve [FLAG...]",
		Short:             "Run the simulators. This is the default.",
		Args:              atMost(0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              c.run,
	}
	o := &c.options
	addFlags(cmd, "Addresses", func(f *pflag.FlagSet) {
		f.StringVar(&o.Host, "host", "", "The `ADDRESS` to bind. Both 127.0.0.1 and ::1 by default.")
		f.IntVar(&o.HTTPPort, "http-port", defaultHTTPPort,
			"The vendors, the control API and the proxy. 0 picks a free port.")
		f.IntVar(&o.HTTPSPort, "https-port", 8743, "The same over TLS.")
		f.IntVar(&o.SFTPPort, "sftp-port", 8722, "QAS batches.")
		f.IntVar(&o.SMTPPort, "smtp-port", 8725, "Mail for eEvidence.")
		f.Var(optionalNumber[int]{&o.SMTPSPort}, "smtps-port", "The same with TLS from the first byte. Off unless set.")
		f.StringVar(&o.PublicURL, "public-url", "",
			"The `URL` that starts the links in mail, in place of each request's own host.")
	})
	addFlags(cmd, "Persistence", func(f *pflag.FlagSet) {
		f.StringVar(&o.Persist, "persist", "", "The `FOLDER` that keeps all sandboxes over a restart.")
	})
	addServerFlags(cmd, o)
	addFlags(cmd, "Output", func(f *pflag.FlagSet) {
		f.StringVar(&c.readyFile, "ready-file", "", "A `FILE` that gets the addresses as JSON once all ports listen.")
		switchVar(f, &c.quiet, "quiet", "No banner and no log.")
		switchVar(f, &c.attached, "attached",
			"For a program that starts mockmail: print only the addresses, as JSON, and stop when standard input ends.")
	})
	return cmd
}

func (c *serveCommand) run(cmd *cobra.Command, _ []string) error {
	stopped, release := signal.NotifyContext(cmd.Context(), launch.StopSignals()...)
	defer release()
	if c.attached {
		// The pipe closes however the parent ends, on every system.
		go func() {
			_, _ = io.Copy(io.Discard, cmd.InOrStdin())
			release()
		}()
	}
	signal.Ignore(syscall.SIGPIPE) // the server outlives the reader of its log
	// The ready file of a server that was killed would make this one look ready too soon.
	if err := statedir.RemoveAbandoned(c.readyFile); err != nil {
		return fmt.Errorf("--ready-file: %w", err)
	}
	stderr, flush := logline.Unblocked(cmd.ErrOrStderr())
	defer flush()
	options := c.options
	options.StateDir, options.Warnings = stateDir(options.StateDir, stderr), stderr
	if c.quiet || c.attached {
		options.Observers = []sandbox.Observer{ownTrouble{out: stderr}}
	} else {
		options.Log = cmd.OutOrStdout()
	}
	options.SaveEvery, _ = time.ParseDuration(os.Getenv(saveEveryVariable)) // zero unless it is set
	options.Limits.Memory = boundMemory(options.Limits.Memory)
	keepRunning := exitWhenDone(stopped)
	defer keepRunning() // or a panic would end in that exit
	running, err := server.Prepare(options)
	keepRunning()
	if err != nil {
		return err
	}
	removeReadyFile := func() {}
	defer func() { removeReadyFile() }()
	if err := running.Serve(func() error {
		if c.readyFile == "" {
			return nil
		}
		remove, err := statedir.WriteHeld(c.readyFile, append(wire.JSON(running.Addresses), '\n'))
		if err != nil {
			return fmt.Errorf("--ready-file: cannot write %s: %w", c.readyFile, err)
		}
		removeReadyFile = remove
		return nil
	}); err != nil {
		running.Close()
		return err
	}
	if c.attached {
		fmt.Fprintf(cmd.OutOrStdout(), "%s\n", wire.JSON(running.Addresses))
	}
	collectLessOften()
	<-stopped.Done()
	if options.Persist == "" {
		return running.Shutdown()
	}
	return awaitLastSave(running, options.Persist, stderr)
}

// echoTime is how long a signal may be only an echo of the last, which a shell or a package manager has passed on.
const echoTime = time.Second

// awaitLastSave stops a server that persists. It answers a further signal, and gives the save up at the next.
func awaitLastSave(running *server.Server, folder string, stderr io.Writer) error {
	signals, saved := make(chan os.Signal, 1), make(chan error, 1)
	signal.Notify(signals, launch.StopSignals()...)
	defer signal.Stop(signals)
	go func() { saved <- running.Shutdown() }()
	var told time.Time
	for {
		select {
		case err := <-saved:
			return err
		case <-signals:
		}
		if told.IsZero() {
			told = time.Now()
			fmt.Fprintf(stderr, "mockmail: still saving to %s (--persist). "+
				"Press Ctrl-C again to stop at once, and lose the latest changes.\n", logline.Printable(folder))
		} else if time.Since(told) > echoTime {
			return fmt.Errorf("--persist: the last save to %s was interrupted, so the latest changes may be lost; "+
				"the next start goes on from the last complete save of each sandbox", folder)
		}
	}
}

// exitWhenDone has a signal end the program at once, until keepRunning is called. It is for the time before a
// server serves, which has changed nothing and can be long, with a scenario to fetch or a large snapshot to read.
func exitWhenDone(stopped context.Context) (keepRunning func()) {
	stop := context.AfterFunc(stopped, func() { os.Exit(0) })
	return sync.OnceFunc(func() {
		if !stop() {
			select {} // the exit is under way, so nothing more may be done
		}
	})
}

// ownTrouble prints the findings that not even --quiet should hide.
type ownTrouble struct {
	sandbox.Deaf
	out io.Writer
}

func (o ownTrouble) Finding(_ string, f *journal.Finding) {
	if f.Code == journal.ScenarioKept.Code || f.Code == journal.InternalError.Code {
		fmt.Fprintf(o.out, "mockmail: %s: %s\n", f.Code, logline.PrintableLines(f.Message))
	}
}
