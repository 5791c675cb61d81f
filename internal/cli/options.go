package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/front/server"
)

// addServerFlags adds those that serve and run share.
func addServerFlags(cmd *cobra.Command, o *server.Config) {
	addAliasFlag(cmd, o)
	addFlags(cmd, "Scenario", func(f *pflag.FlagSet) {
		f.Var((*fileList)(&o.Scenarios), "scenario",
			"A file, a URL or a shipped name. Repeat it, or use commas; later ones lie over earlier ones.")
		f.StringVar(&o.ScenarioText, "scenario-text", "",
			"A scenario written out as `YAML`, which lies over the others.")
		f.Var(optionalNumber[int64]{&o.Seed}, "seed", "Overrides the scenario's seed. Random if neither has one.")
		switchVar(f, &o.AllSandboxes, "all-sandboxes",
			"Lay these scenarios under every new sandbox, less their accounts and credentials.")
	})
	completeFlag(cmd, "scenario", completeScenario)
	addOperatingFlags(cmd, o)
}

func addAliasFlag(cmd *cobra.Command, o *server.Config) {
	addFlags(cmd, "Addresses", func(f *pflag.FlagSet) {
		f.Var((*aliases)(&o.Aliases), "alias", "Another host name of a vendor, on all its protocols.")
	})
}

// addOperatingFlags adds those that any server has, wherever its sandboxes come from.
func addOperatingFlags(cmd *cobra.Command, o *server.Config) {
	addFlags(cmd, "Keys", func(f *pflag.FlagSet) {
		f.StringVar(&o.StateDir, "state-dir", "",
			"The `FOLDER` that keeps the CA and the other keys between runs. One in the user's cache by default.")
		f.StringVar(&o.CACertFile, "ca-cert", "", "A `FILE` with the certificate of your own CA, in PEM.")
		f.StringVar(&o.CAKeyFile, "ca-key", "", "A `FILE` with its private key, in PEM.")
		f.Var((*list)(&o.TLSNames), "tls-name", "Another name or address for the certificate.")
		f.Var((*fileList)(&o.CallbackCAFiles), "callback-ca",
			"A `FILE` in PEM with the certificate of an HTTPS webhook receiver, or of its CA, to trust. Repeatable.")
		switchVar(f, &o.NoSTARTTLS, "no-starttls", "Keep SMTP plain, for a client that cannot be given a CA.")
	})
	addFlags(cmd, "Access", func(f *pflag.FlagSet) {
		f.StringVar(&o.Token, "token", "", "Makes the control API and the dashboard require this `TOKEN`.")
		f.Var((*list)(&o.AllowHosts), "allow-host", "Another name or glob under which they answer.")
		f.Var((*list)(&o.AllowOrigins), "allow-origin",
			"An `ORIGIN` whose pages may call the control API, such as http://localhost:3000, or a glob.")
		f.Var((*list)(&o.AllowCallbackHosts), "allow-callback-host",
			"A name, glob, address or network that callbacks may go to, beside loopback and private ones.")
	})
	addFlags(cmd, "Output", func(f *pflag.FlagSet) {
		choiceVar(f, &o.LogFormat, "log-format", []string{"text", "json"}, "text or json.")
	})
	addFlags(cmd, "Limits", func(f *pflag.FlagSet) {
		o.Limits = o.Limits.WithDefaults()
		l := &o.Limits
		l.Memory = int(autoMemory)
		f.Var((*memorySize)(&l.Memory), "max-memory",
			"What the whole server may take. auto is four fifths of a container's limit, and 0 is no bound.")
		f.Var((*byteSize)(&l.BodyBytes), "max-body", "The largest HTTP request body.")
		f.Var((*byteSize)(&l.SnapshotBytes), "max-snapshot", "The largest snapshot to restore, packed and unpacked.")
		f.IntVar(&l.Messages, "max-messages", l.Messages, "Messages kept per sandbox.")
		f.Var((*byteSize)(&l.MessageBytes), "max-message-bytes", "What they may take in all.")
		f.IntVar(&l.Journal, "max-journal", l.Journal, "Requests, callbacks and findings kept per sandbox, each.")
		f.IntVar(&l.Sandboxes, "max-sandboxes", l.Sandboxes, "Sandboxes at one time.")
		f.IntVar(&l.Waiters, "max-waiters", l.Waiters, "Control requests that wait at one time.")
		f.IntVar(&l.Connections, "max-connections", l.Connections, "Open connections per port.")
		f.Var((*duration)(&l.SandboxIdle), "sandbox-idle", "How long an unused sandbox lasts.")
		f.Var((*duration)(&l.CallbackTimeout), "callback-timeout", "How long a receiver has to answer.")
	})
}
