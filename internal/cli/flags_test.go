package cli

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/front/server"
)

// served is what serve would start with.
func served(t *testing.T, args []string, variables map[string]string) serveCommand {
	t.Helper()
	getenv := func(name string) string { return variables[name] }
	c := new(serveCommand)
	cmd := c.command()
	if err := errors.Join(cmd.ParseFlags(args), readVariables(cmd.Flags(), getenv)); err != nil {
		t.Fatal(err)
	}
	return *c
}

func same(t *testing.T, got, want serveCommand) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(want)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestServeDefaultsToLoopbackAndTheManualsPorts(t *testing.T) {
	same(t, served(t, nil, nil), serveCommand{options: server.Config{
		HTTPPort: 8780, HTTPSPort: 8743, SFTPPort: 8722, SMTPPort: 8725, LogFormat: "text",
		Limits: limits.Limits{Memory: int(autoMemory)}.WithDefaults(),
	}})
}

func TestWhatKubernetesAndDockerLinksInjectCountsAsUnset(t *testing.T) {
	same(t, served(t, nil, map[string]string{
		"MOCKMAIL_PORT": "tcp://10.0.0.7:8780", "MOCKMAIL_SERVICE_HOST": "10.0.0.7",
		"MOCKMAIL_HTTP_PORT": "tcp://10.0.0.7:80", "MOCKMAIL_HTTPS_PORT": "udp://10.0.0.7:443",
		"MOCKMAIL_SFTP_PORT": "sctp://10.0.0.7:22", "MOCKMAIL_SMTP_PORT": "tcp://[fd00::7]:25",
		"MOCKMAIL_SMTPS_PORT": "tcp://10.0.0.7:465", "MOCKMAIL_TLS_NAME": "/app/mockmail-tls",
	}), served(t, nil, nil))
	same(t, served(t, nil, map[string]string{"MOCKMAIL_TOKEN": "tcp://a"}), served(t, []string{"--token=tcp://a"}, nil))
}

func TestEveryFlagOfServeAndItsVariableSetTheSameOption(t *testing.T) {
	args := strings.Fields(
		`--host=::1 --http-port=1 --https-port=2 --sftp-port=3 --smtp-port=4 --smtps-port=14
		--public-url=http://a.example
		--scenario=b,c --scenario-text=d --seed=5 --all-sandboxes=yes --alias=q=r,s=t
		 --state-dir=e --ca-cert=f --ca-key=g --tls-name=h,i --no-starttls=1
		--token=j,k --allow-host=l,m --allow-callback-host=n,o --log-format=json --ready-file=p --quiet=TRUE
		--max-body=6KiB --max-messages=7 --max-message-bytes=8mb --max-journal=9 --max-sandboxes=10 --max-waiters=11
		--max-connections=12 --sandbox-idle=1d --callback-timeout=13s --allow-origin=u,v --max-memory=400MiB
		--max-snapshot=15 --persist=w --attached=true --callback-ca=x,y`)
	want := serveCommand{readyFile: "p", quiet: true, attached: true, options: server.Config{
		Host: "::1", HTTPPort: 1, HTTPSPort: 2, SFTPPort: 3, SMTPPort: 4, SMTPSPort: new(14),
		PublicURL: "http://a.example",
		Scenarios: []string{"b", "c"}, ScenarioText: "d", Seed: new(int64(5)), AllSandboxes: true,
		Aliases:  map[string]string{"q": "r", "s": "t"},
		StateDir: "e", CACertFile: "f", CAKeyFile: "g", TLSNames: []string{"h", "i"}, NoSTARTTLS: true,
		Token: "j,k", AllowHosts: []string{"l", "m"}, AllowCallbackHosts: []string{"n", "o"}, LogFormat: "json",
		AllowOrigins: []string{"u", "v"}, Persist: "w", CallbackCAFiles: []string{"x", "y"},
		Limits: limits.Limits{
			BodyBytes: 6144, Messages: 7, MessageBytes: 8_000_000, Memory: 400 << 20,
			Journal: 9, Sandboxes: 10, Waiters: 11, Connections: 12, SnapshotBytes: 15,
			SandboxIdle: 24 * time.Hour, CallbackTimeout: 13 * time.Second,
		},
	}}
	flags := 0
	newServe().Flags().VisitAll(func(*pflag.Flag) { flags++ })
	if flags != len(args) {
		t.Errorf("serve has %d flags, and this test gives %d", flags, len(args))
	}
	same(t, served(t, args, nil), want)
	variables := map[string]string{}
	for _, arg := range args {
		name, value, _ := strings.Cut(arg[2:], "=")
		variables["MOCKMAIL_"+strings.ToUpper(strings.ReplaceAll(name, "-", "_"))] = value
	}
	same(t, served(t, nil, variables), want)
}
