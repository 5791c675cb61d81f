// Package host is a private server, together with all that leads a command to it.
package host

import (
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/cli/dropin"
	"github.com/mockmail/mockmail/internal/cli/isolate"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/server"
)

// Config configures a host.
type Config struct {
	Server   server.Config
	Isolated bool
	Reached  []isolate.Reach
	PHP      func() dropin.PHPSettings // asked once for all hosts of a command; may be nil
}

// Host runs one command at a time.
type Host struct {
	Server *server.Server

	config  Config
	setup   dropin.Setup
	client  *dropin.Client
	causes  []string // of a run without traffic, as they stood at Close
	scratch *statedir.Scratch
	relay   *dropin.Relay
	network isolate.Network
}

// Start returns a host whose server listens on free ports.
func Start(config Config) (_ *Host, err error) {
	h := &Host{config: config}
	config.Server.SMTPSPort = new(0) // the program may use port 465, and no free port is in anybody's way
	if config.Isolated {
		config.Server.CallbackControl = h.network.Control // the app's receivers listen inside
	}
	if h.Server, err = server.Start(config.Server); err != nil {
		return nil, err
	}
	if err := h.prepare(); err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

func (h *Host) prepare() (err error) {
	if h.scratch, err = statedir.NewScratch("run", h.config.Server.StateDir); err != nil {
		return fmt.Errorf("%w: %w", dropin.ErrNotWritten, err)
	}
	h.setup = dropin.Setup{
		Server: dropin.Local(h.Server, h.config.Server.Token), Own: dropin.OwnSettings(os.Environ()), PHP: h.config.PHP,
		Isolated: h.config.Isolated, HookPlaces: dropin.HookPlaces(h.config.Server.StateDir),
	}
	if !h.config.Isolated {
		if h.relay, err = dropin.StartRelay(h.setup.Server, h.setup.Own); err != nil {
			return err
		}
		h.setup.Relay = h.relay.URL
	}
	if err := os.Mkdir(h.Folder(), 0o700); err != nil {
		return fmt.Errorf("%w: %w", dropin.ErrNotWritten, err)
	}
	h.client, err = h.setup.NewClient(h.scratch.Path)
	return err
}

// Environ is the environment for a command.
func (h *Host) Environ() []string { return h.client.Environ() }

// Folder lasts as long as the host. Other users cannot enter it.
func (h *Host) Folder() string { return filepath.Join(h.scratch.Path, "private") }

// Run runs a command that has Environ, and returns its exit code. After an error, it has not been started.
func (h *Host) Run(ctx context.Context, child *exec.Cmd, wait launch.Waiter) (int, error) {
	h.client.Fit(child)
	if !h.config.Isolated {
		return launch.Run(child, wait), nil
	}
	own := append(slices.Collect(maps.Values(h.setup.Addresses)), strings.TrimPrefix(h.setup.HTTPSURL, "https://"))
	spec := isolate.Spec{Dir: h.Folder(), CA: h.setup.CA, Routes: h.setup.Routes(), Reached: h.config.Reached, Own: own}
	return h.network.Run(ctx, spec, child, wait)
}

// UnsteeredCauses lists what may have kept the commands' traffic from the server. It is valid after Close.
func (h *Host) UnsteeredCauses() []string { return h.causes }

// reportHooks files a warning for each program that has gone without its hook.
func (h *Host) reportHooks() {
	h.causes = h.client.UnsteeredCauses()
	for _, cause := range h.client.NotLoaded() {
		h.Server.Sandboxes().Default.Peek().Do(func(tx *sandbox.Tx) {
			tx.Report("", journal.HookNotLoaded.Found("%s", cause))
		})
	}
}

// Close stops the server, and returns when its work has ended.
func (h *Host) Close() {
	if h.client != nil {
		h.reportHooks()
		h.client = nil
	}
	if h.relay != nil {
		h.relay.Close()
	}
	h.Server.Close()
	if h.scratch != nil {
		h.scratch.Remove()
	}
}
