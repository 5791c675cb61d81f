package cli

import (
	"context"
	"fmt"
	"os"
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
	target := dropin.Target{URL: c.server.base(cmd), Token: c.server.token, Sandbox: c.sandbox}
	vars, err := dropin.Environment(ctx, target, dir, os.Getenv)
	if err != nil {
		return err
	}
	text, err := formatVariables(vars, c.format)
	fmt.Fprint(cmd.OutOrStdout(), text)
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
