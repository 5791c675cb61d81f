package main

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alecthomas/kong"

	"github.com/mockmail/mockmail/internal/api"
	"github.com/mockmail/mockmail/internal/client"
	"github.com/mockmail/mockmail/internal/dropin"
	"github.com/mockmail/mockmail/internal/shell"
	"github.com/mockmail/mockmail/internal/wire"
)

const remoteTimeout = 5 * time.Second

// remoteFlags find a running server. They read the same variables as serve, so
// that a container's health check follows its configuration.
type remoteFlags struct {
	URL      string `name:"url" help:"The server's HTTP address, in place of --host and --http-port."`
	Host     string `default:"127.0.0.1" help:"Its host."`
	HTTPPort int    `name:"http-port" default:"8780" help:"Its HTTP port."`
	Token    string `help:"Its token, if it has one."`
}

// base lets a typed --host or --http-port win over the MOCKMAIL_URL that env has exported.
func (f *remoteFlags) base(parsed *kong.Context) string {
	typed := func(name string) bool {
		return slices.ContainsFunc(parsed.Path, func(p *kong.Path) bool { return p.Flag != nil && p.Flag.Name == name })
	}
	if !typed("url") && (typed("host") || typed("http-port")) {
		f.URL = ""
	}
	host := strings.Trim(f.Host, "[]")
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return cmp.Or(f.URL, "http://"+net.JoinHostPort(host, strconv.Itoa(f.HTTPPort)))
}

type healthCommand struct {
	Remote remoteFlags `embed:""`
}

func (c *healthCommand) Run(parsed *kong.Context) error {
	ctx, cancel := context.WithTimeout(context.Background(), remoteTimeout)
	defer cancel()
	var health struct {
		Status string `json:"status"`
	}
	if err := client.New(c.Remote.base(parsed), c.Remote.Token).JSON(ctx, http.MethodGet, api.Root+"/health", nil, &health); err != nil {
		return err
	}
	fmt.Println(health.Status)
	return nil
}

type envCommand struct {
	Remote   remoteFlags `embed:""`
	Sandbox  string      `default:"default" help:"The sandbox whose credentials to print."`
	Format   string      `enum:"sh,powershell,dotenv,json" default:"sh" help:"sh, powershell, dotenv or json."`
	StateDir string      `placeholder:"DIR" help:"Where to write the trust files that the settings name. A folder in the user's cache by default."`
}

func (c *envCommand) Run(parsed *kong.Context) (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), remoteTimeout)
	defer cancel()
	dir := stateDir(c.StateDir)
	if dir == "" {
		if dir, err = os.MkdirTemp("", "mockmail-env-"); err != nil {
			return err
		}
	}
	vars, err := dropin.Environment(ctx, dropin.Target{URL: c.Remote.base(parsed), Token: c.Remote.Token, Sandbox: c.Sandbox}, dir, os.Getenv)
	if err != nil {
		return err
	}
	text, err := formatVariables(vars, c.Format)
	fmt.Print(text)
	return err
}

func formatVariables(vars []dropin.Variable, format string) (string, error) {
	var out strings.Builder
	object := map[string]string{}
	for _, v := range vars {
		switch format {
		case "json":
			object[v.Name] = v.Value
		case "powershell": // it takes typographic quotes for plain ones
			fmt.Fprintf(&out, "$env:%s = '%s'\n", v.Name, strings.NewReplacer("'", "''", "‘", "‘‘", "’", "’’", "‚", "‚‚", "‛", "‛‛").Replace(v.Value))
		case "dotenv":
			if strings.ContainsAny(v.Value, "\r\n") {
				return "", fmt.Errorf("%s has a line break, which the dotenv format cannot hold", v.Name)
			}
			fmt.Fprintf(&out, "%s=%s\n", v.Name, v.Value)
		default:
			fmt.Fprintf(&out, "export %s=%s\n", v.Name, shell.Quote(v.Value))
		}
	}
	if format == "json" {
		return string(wire.JSON(object)) + "\n", nil
	}
	return out.String(), nil
}
