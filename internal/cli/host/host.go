// Package host is a private server, together with all that leads a command to it.
package host

import (
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/cli/dropin"
	"github.com/mockmail/mockmail/internal/cli/isolate"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/front/server"
)

// Config configures a host.
type Config struct {
	Server   server.Config
	Isolated bool
	Reached  []isolate.Reach
}

// Host runs one command at a time.
type Host struct {
	Server *server.Server

	config    Config
	setup     dropin.Setup
	variables []dropin.Variable
	scratch   *statedir.Scratch
	relay     *dropin.Relay
	network   isolate.Network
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
		Server: dropin.Local(h.Server, h.config.Server.Token), Own: dropin.OwnSettings(os.Environ()),
		Isolated: h.config.Isolated,
	}
	if !h.config.Isolated {
		if h.relay, err = dropin.StartRelay(h.setup.Server, h.setup.Own); err != nil {
			return err
		}
		h.setup.Relay = h.relay.URL
	}
	h.variables, err = h.setup.Environment(h.scratch.Path)
	return err
}

// Environ is the environment for a command.
func (h *Host) Environ() []string { return h.setup.Environ(h.variables) }

// Folder lasts as long as the host.
func (h *Host) Folder() string { return h.scratch.Path }

// Run runs a command that has Environ, and returns its exit code. After an error, it has not been started.
func (h *Host) Run(ctx context.Context, child *exec.Cmd, wait launch.Waiter) (int, error) {
	if !h.config.Isolated {
		return launch.Run(child, wait), nil
	}
	own := append(slices.Collect(maps.Values(h.setup.Addresses)), strings.TrimPrefix(h.setup.HTTPSURL, "https://"))
	spec := isolate.Spec{Dir: h.Folder(), CA: h.setup.CA, Routes: h.setup.Routes(), Reached: h.config.Reached, Own: own}
	return h.network.Run(ctx, spec, child, wait)
}

// Close stops the server, and returns when its work has ended.
func (h *Host) Close() {
	if h.relay != nil {
		h.relay.Close()
	}
	h.Server.Close()
	if h.scratch != nil {
		h.scratch.Remove()
	}
}
