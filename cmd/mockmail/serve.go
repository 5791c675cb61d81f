package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/internal/control"
	"github.com/mockmail/mockmail/internal/journal"
	"github.com/mockmail/mockmail/internal/statedir"
	"github.com/mockmail/mockmail/internal/wire"
)

type serveCommand struct {
	Host      string `group:"Addresses" default:"127.0.0.1" help:"The address to bind."`
	HTTPPort  int    `group:"Addresses" name:"http-port" default:"8780" help:"The vendors, the control API and the proxy. 0 picks a free port."`
	HTTPSPort int    `group:"Addresses" name:"https-port" default:"8743" help:"The same over TLS."`
	SFTPPort  int    `group:"Addresses" name:"sftp-port" default:"8722" help:"QAS batches."`
	SMTPPort  int    `group:"Addresses" name:"smtp-port" default:"8725" help:"Mail for eEvidence."`
	PublicURL string `group:"Addresses" name:"public-url" placeholder:"URL" help:"Starts the links in mail, in place of each request's own host."`

	Server serverFlags `embed:""`

	ReadyFile string `group:"Output" placeholder:"FILE" help:"Gets the addresses as JSON once all ports listen."`
	Quiet     bool   `group:"Output" help:"No banner and no log."`
}

func (c *serveCommand) Run() error {
	stopped, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	options := c.Server.options()
	options.Host, options.PublicURL = c.Host, c.PublicURL
	options.HTTPPort, options.HTTPSPort, options.SFTPPort, options.SMTPPort = c.HTTPPort, c.HTTPSPort, c.SFTPPort, c.SMTPPort
	if c.Quiet {
		options.OnFinding = tellOwnTrouble
	} else {
		options.Log = os.Stdout
	}
	var server *mockmail.Server
	started := make(chan error, 1)
	go func() {
		var err error
		server, err = mockmail.Start(options)
		started <- err
	}()
	select {
	case err := <-started:
		if err != nil {
			return err
		}
	case <-stopped.Done(): // a start can be slow, with a scenario to fetch or a long history
		return nil
	}
	defer server.Close()
	if c.ReadyFile != "" {
		addresses := control.Addresses{HTTP: server.URL, HTTPS: server.HTTPSURL, SFTP: server.SFTPAddr, SMTP: server.SMTPAddr}
		if err := statedir.WriteFile(c.ReadyFile, append(wire.JSON(addresses), '\n')); err != nil {
			return fmt.Errorf("--ready-file: %w", err)
		}
		defer os.Remove(c.ReadyFile) // a stale one would make the next start look ready too soon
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
