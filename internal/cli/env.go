package cli

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/shell"
	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/cli/dropin"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

type envCommand struct {
	server                    remote
	sandbox, format, stateDir string
	mappedSFTP, mappedSMTP    int
	mappedSMTPS               int
}

func newEnv() *cobra.Command {
	c := new(envCommand)
	cmd := &cobra.Command{
		Use:               "env [FLAG...]",
		Short:             "Print the settings of run for a server that is running.",
		Args:              atMost(0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              c.run,
	}
	c.server.addFlags(cmd)
	addFlags(cmd, "Server", func(f *pflag.FlagSet) {
		f.IntVar(&c.mappedSFTP, "mapped-sftp-port", 0, "Behind a port mapping: the port that leads to its SFTP.")
		f.IntVar(&c.mappedSMTP, "mapped-smtp-port", 0, "The one that leads to its SMTP.")
		f.IntVar(&c.mappedSMTPS, "mapped-smtps-port", 0, "The one that leads to its SMTPS, if it serves that.")
	})
	addFlags(cmd, "Output", func(f *pflag.FlagSet) {
		f.StringVar(&c.sandbox, "sandbox", sandbox.DefaultID, "The sandbox whose credentials to print.")
		choiceVar(f, &c.format, "format", []string{"sh", "powershell", "dotenv", "json"},
			"sh, powershell, dotenv or json.")
		f.StringVar(&c.stateDir, "state-dir", "",
			"The `FOLDER` for the files that the settings name. One in the user's cache by default.")
	})
	return cmd
}

func (c *envCommand) run(cmd *cobra.Command, _ []string) (err error) {
	ctx, cancel := context.WithTimeout(cmd.Context(), remoteTimeout)
	defer cancel()
	dir := stateDir(c.stateDir, cmd.ErrOrStderr())
	if dir == "" {
		if dir, err = os.MkdirTemp("", "mockmail-env-"); err != nil {
			return err
		}
	}
	running, err := dropin.Ask(ctx, c.server.base(cmd), c.server.token, c.sandbox)
	if err != nil {
		return err
	}
	mapPort(cmd.ErrOrStderr(), running, "sftp", c.mappedSFTP)
	mapPort(cmd.ErrOrStderr(), running, "smtp", c.mappedSMTP)
	if slices.ContainsFunc(running.Routes(), func(r dropin.Route) bool { return r.Port == 465 }) {
		mapPort(cmd.ErrOrStderr(), running, "smtps", c.mappedSMTPS)
	}
	vars, err := dropin.Setup{Server: running, Own: dropin.OwnSettings(os.Environ())}.Environment(dir)
	if err != nil {
		return err
	}
	text, err := formatVariables(vars, c.format)
	fmt.Fprint(cmd.OutOrStdout(), text)
	return err
}

// mapPort gives a protocol the port that the user has named, or says that it has none.
func mapPort(warnings io.Writer, s dropin.Server, protocol string, port int) {
	if port != 0 {
		s.Addresses[protocol] = net.JoinHostPort(s.URL.Hostname(), strconv.Itoa(port))
	} else if s.Addresses[protocol] == "" {
		fmt.Fprintf(warnings,
			"mockmail: %s is left out, since the server is behind a port mapping; add --mapped-%s-port\n",
			strings.ToUpper(protocol), protocol)
	}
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
			fmt.Fprintf(&out, "%s=%s\n", v.Name, shell.QuoteDotenv(v.Value))
		default:
			fmt.Fprintf(&out, "export %s=%s\n", v.Name, shell.Quote(v.Value))
		}
	}
	if format == "json" {
		return string(wire.JSON(object)) + "\n", nil
	}
	return out.String(), nil
}
