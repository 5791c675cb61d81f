package cli

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/api"
	"github.com/mockmail/mockmail/internal/client"
	"github.com/mockmail/mockmail/internal/dropin"
	"github.com/mockmail/mockmail/internal/shell"
	"github.com/mockmail/mockmail/internal/wire"
)

const remoteTimeout = 5 * time.Second

// remote is a running server. Its flags read the same variables as those of
// serve, so that a container's health check follows its configuration.
type remote struct {
	url, host, token string
	httpPort         int
}

func (r *remote) flags() []flag {
	return []flag{
		{name: "url", holds: "URL", set: text(&r.url), help: "The server's HTTP address, in place of --host and --http-port."},
		{name: "host", fallback: defaultHost, set: text(&r.host), help: "Its host."},
		{name: "http-port", fallback: defaultHTTPPort, set: number(&r.httpPort), help: "Its HTTP port."},
		{name: "token", holds: "TOKEN", set: text(&r.token), help: "Its token, if it has one."},
	}
}

// base lets a typed --host or --http-port win over the MOCKMAIL_URL that env has exported.
func (r *remote) base(given arguments) string {
	if r.url != "" && (given.typed("url") || !given.typed("host") && !given.typed("http-port")) {
		return r.url
	}
	host := strings.Trim(r.host, "[]")
	if net.ParseIP(host).IsUnspecified() {
		host = defaultHost
	}
	return "http://" + net.JoinHostPort(host, strconv.Itoa(r.httpPort))
}

type healthCommand struct{ remote }

func (c *healthCommand) run(given arguments) error {
	ctx, cancel := context.WithTimeout(context.Background(), remoteTimeout)
	defer cancel()
	var health struct {
		Status string `json:"status"`
	}
	if err := client.New(c.base(given), c.token).JSON(ctx, http.MethodGet, api.Root+"/health", nil, &health); err != nil {
		return err
	}
	fmt.Println(health.Status)
	return nil
}

type envCommand struct {
	remote
	sandbox, format, stateDir string
}

func (c *envCommand) flags() []flag {
	return append(c.remote.flags(),
		flag{name: "sandbox", fallback: "default", set: text(&c.sandbox), help: "The sandbox whose credentials to print."},
		flag{name: "format", fallback: "sh", set: oneOf(&c.format, "sh", "powershell", "dotenv", "json"), help: "sh, powershell, dotenv or json."},
		flag{name: "state-dir", holds: "DIR", set: text(&c.stateDir), help: "Where to write the trust files that the settings name. A folder in the user's cache by default."})
}

func (c *envCommand) run(given arguments) (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), remoteTimeout)
	defer cancel()
	dir := stateDir(c.stateDir)
	if dir == "" {
		if dir, err = os.MkdirTemp("", "mockmail-env-"); err != nil {
			return err
		}
	}
	vars, err := dropin.Environment(ctx, dropin.Target{URL: c.base(given), Token: c.token, Sandbox: c.sandbox}, dir, os.Getenv)
	if err != nil {
		return err
	}
	text, err := formatVariables(vars, c.format)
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
		case "powershell":
			fmt.Fprintf(&out, "$env:%s = %s\n", v.Name, shell.QuotePowerShell(v.Value))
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
