package cli

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/front/logline"
)

const jsonFlag = "json"

// withJSON gives cmd the switch that show obeys.
func withJSON(cmd *cobra.Command) *cobra.Command {
	addTypedFlags(cmd, "Output", func(f *pflag.FlagSet) {
		switchVar(f, new(bool), jsonFlag, "Print the control API's JSON, for programs.")
	})
	return cmd
}

func wantsJSON(cmd *cobra.Command) bool {
	on, _ := cmd.Flags().GetBool(jsonFlag) // a command without the switch prints for people
	return on
}

// show prints a reply with write, or under --json, with the values that it came with.
func show[T any](c connection, reply []byte, write func(T, io.Writer)) error {
	if wantsJSON(c.cmd) {
		_, err := c.cmd.OutOrStdout().Write(logline.PrintableJSON(reply))
		return err
	}
	value, err := decode[T](c, reply)
	if err == nil {
		write(value, c.cmd.OutOrStdout())
	}
	return err
}

// callAndShow makes a request and prints its reply.
func callAndShow[T any](c connection, method, path string, body []byte, write func(T, io.Writer)) error {
	reply, err := c.call(method, path, body)
	if err != nil {
		return err
	}
	return show(c, reply, write)
}

func decode[T any](c connection, reply []byte) (value T, err error) {
	if err := json.Unmarshal(reply, &value); err != nil {
		return value, fmt.Errorf("%s is not mockmail: %w", c.address, err)
	}
	return value, nil
}

// confirm tells people of something that the API answers with no body.
func confirm(c connection, format string, args ...any) {
	if !wantsJSON(c.cmd) {
		fmt.Fprintf(c.cmd.OutOrStdout(), format+"\n", args...)
	}
}
