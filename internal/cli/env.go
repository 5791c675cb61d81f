package cli

import (
	"context"
	"errors"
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
	"github.com/mockmail/mockmail/internal/front/logline"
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
		f.StringVar(&c.sandbox, "sandbox", sandbox.DefaultID,
			"The id or label of the sandbox whose credentials to print.")
		choiceVar(f, &c.format, "format", []string{"sh", "powershell", "dotenv", "json"},
			"sh, powershell, dotenv or json.")
		f.StringVar(&c.stateDir, "state-dir", "",
			"The `FOLDER` for the files that the settings name. One in the user's cache by default.")
	})
	return cmd
}

func (c *envCommand) run(cmd *cobra.Command, _ []string) error {
	ctx, cancel := context.WithTimeout(cmd.Context(), remoteTimeout)
	defer cancel()
	server, err := connect(cmd, c.server)
	if err != nil {
		return err
	}
	defer server.client.Close()
	id, err := server.sandboxID(c.sandbox)
	if err != nil {
		return err
	}
	running, err := dropin.Ask(ctx, c.server.base(cmd), c.server.token, id)
	if err != nil {
		return err
	}
	mapPort(cmd.ErrOrStderr(), running, "sftp", c.mappedSFTP)
	mapPort(cmd.ErrOrStderr(), running, "smtp", c.mappedSMTP)
	if slices.ContainsFunc(running.Routes(), func(r dropin.Route) bool { return r.Port == 465 }) {
		mapPort(cmd.ErrOrStderr(), running, "smtps", c.mappedSMTPS)
	}
	vars, err := c.environment(dropin.Setup{Server: running, Own: dropin.OwnSettings(os.Environ())}, cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	text, err := formatVariables(vars, c.format)
	fmt.Fprint(cmd.OutOrStdout(), text)
	return err
}

// environment puts its files into the state folder, or failing that, into a temporary one, which has to stay.
func (c *envCommand) environment(setup dropin.Setup, warnings io.Writer) ([]dropin.Variable, error) {
	setup.Warnings = warnings
	if state := stateDir(c.stateDir, warnings); state != "" {
		if c.stateDir == "" { // one that is named may be a volume, and all that another container sees
			setup.HookPlaces = dropin.HookPlaces(state)
		}
		vars, err := setup.Environment(state)
		if !errors.Is(err, dropin.ErrNotWritten) {
			return vars, err
		}
		fmt.Fprintln(warnings, "mockmail: warning: trying the temporary folder in place of the state folder:", err)
	}
	dir, err := os.MkdirTemp("", "mockmail-env-")
	if err != nil {
		return nil, fmt.Errorf("%w: %w; set --state-dir or TMPDIR to a folder that can be written",
			dropin.ErrNotWritten, err)
	}
	return setup.Environment(dir)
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
		return string(logline.PrintableJSON(wire.JSON(object))) + "\n", nil
	}
	return out.String(), nil
}
