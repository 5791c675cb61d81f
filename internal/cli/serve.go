package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/internal/control"
	"github.com/mockmail/mockmail/internal/journal"
	"github.com/mockmail/mockmail/internal/statedir"
	"github.com/mockmail/mockmail/internal/wire"
)

type serveCommand struct {
	options   mockmail.Options
	readyFile string
	quiet     bool
}

func (c *serveCommand) flags() []flag {
	o := &c.options
	return slices.Concat([]flag{
		{group: "Addresses", name: "host", fallback: defaultHost, set: text(&o.Host), help: "The address to bind."},
		{group: "Addresses", name: "http-port", fallback: defaultHTTPPort, set: number(&o.HTTPPort), help: "The vendors, the control API and the proxy. 0 picks a free port."},
		{group: "Addresses", name: "https-port", fallback: "8743", set: number(&o.HTTPSPort), help: "The same over TLS."},
		{group: "Addresses", name: "sftp-port", fallback: "8722", set: number(&o.SFTPPort), help: "QAS batches."},
		{group: "Addresses", name: "smtp-port", fallback: "8725", set: number(&o.SMTPPort), help: "Mail for eEvidence."},
		{group: "Addresses", name: "public-url", holds: "URL", set: text(&o.PublicURL), help: "Starts the links in mail, in place of each request's own host."},
	}, serverFlags(o), []flag{
		{group: "Output", name: "ready-file", holds: "FILE", set: text(&c.readyFile), help: "Gets the addresses as JSON once all ports listen."},
		{group: "Output", name: "quiet", set: onOff(&c.quiet), help: "No banner and no log."},
	})
}

func (c *serveCommand) run(arguments) error {
	stopped, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer release()
	options := c.options
	options.StateDir = stateDir(options.StateDir)
	if c.quiet {
		options.OnFinding = tellOwnTrouble
	} else {
		options.Log = os.Stdout
	}
	// A start can be slow, with a scenario to fetch or a long history.
	started := context.AfterFunc(stopped, func() { os.Exit(0) })
	server, err := mockmail.Start(options)
	if started(); err != nil {
		return err
	}
	defer server.Close()
	if c.readyFile != "" {
		addresses := control.Addresses{HTTP: server.URL, HTTPS: server.HTTPSURL, SFTP: server.SFTPAddr, SMTP: server.SMTPAddr}
		if err := statedir.WriteFile(c.readyFile, append(wire.JSON(addresses), '\n')); err != nil {
			return fmt.Errorf("--ready-file: %w", err)
		}
		defer os.Remove(c.readyFile) // a stale one would make the next start look ready too soon
	}
	collectLessOften()
	<-stopped.Done()
	return nil
}

// tellOwnTrouble prints the findings that not even --quiet should hide.
func tellOwnTrouble(f mockmail.Finding) {
	if code := journal.Code(f.Code); code == journal.ScenarioKept.Code || code == journal.InternalError.Code {
		fmt.Fprintf(os.Stderr, "mockmail: %s: %s\n", f.Code, f.Message)
	}
}
