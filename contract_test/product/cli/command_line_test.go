package cli_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestValidateNamesFileLineAndColumn(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	good := rig.WriteFile(t, filepath.Join(dir, "good.yaml"), "mailboxes: [{match: '*', name: mine}]")
	bad := rig.WriteFile(t, filepath.Join(dir, "bad.yaml"), "seed: 1\nclok: {}")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "validate", good, "demo"), 0), good+": ok", "demo: ok")
	for _, args := range [][]string{{"validate", bad, good}, {"--scenario", bad}} {
		rig.Contains(t, "\n"+rig.Exits(t, rig.Command(t, args...), 1),
			"\n"+bad+`:2:1: unknown key "clok"; did you mean "clock"?`)
	}
	rig.Contains(t, rig.Exits(t, rig.Command(t, "validate", "outtage"), 1), `did you mean "outage"`)
	upper := rig.WriteFile(t, filepath.Join(dir, "upper.yaml"), "mailboxes: [{match: '*', like: mine}]")
	rig.Exits(t, rig.Command(t, "validate", good, upper), 1)
	rig.Exits(t, rig.Command(t, "validate", "--together", good, upper), 0)
}

func TestScenariosAndVersionPrint(t *testing.T) {
	t.Parallel()
	rig.Contains(t, rig.Exits(t, rig.Command(t, "scenarios"), 0), "flaky-network", "Every vendor is down")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "scenarios", "outage"), 0), "status: 503")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "version"), 0), "mockmail ")
}

func TestABadFlagOrAPortInUseIsNamed(t *testing.T) {
	r := rig.Start(t, "")
	_, port, _ := strings.Cut(r.SMTPAddr, ":")
	for _, args := range [][]string{
		{"--smtp-port", port}, {"--public-url", "nowhere"}, {"--tls-name", "a b"},
		{"--allow-callback-host", "http://x"}, {"--ca-cert", "ca.pem"},
		{"--ready-file", "no/such/folder"}, {"--allow-origin", "localhost:3000"},
	} {
		rig.Contains(t, rig.Exits(t, rig.Command(t, args...), 1), args[0])
	}
}

func TestEveryFlagIsInTheManual(t *testing.T) {
	t.Parallel()
	manual, help := rig.FilesOf(t, ".md"), map[string]string{}
	for _, name := range []string{"serve", "run", "env", "validate", "health"} {
		help[name] = rig.Exits(t, rig.Command(t, name, "--help"), 0)
	}
	for _, flag := range rig.Matches(`(?m)^ +(--[a-z-]+)`, help) {
		rig.Contains(t, manual["docs/cli.md"]+manual["docs/limits.md"], "`"+flag)
	}
}

func TestACommandLineThatCannotBeReadNamesTheCause(t *testing.T) {
	t.Parallel()
	for line, cause := range map[string]string{
		"valdate x":                     `unknown command "valdate"; did you mean "validate"?`,
		"--quite":                       `unknown flag "--quite"; did you mean --quiet?`,
		"-quiet":                        `unknown flag "-quiet"; did you mean --quiet?`,
		"run --quiet -- true":           `unknown flag "--quiet"; see mockmail run --help`,
		"--quiet=maybe":                 `--quiet: "maybe" is none of true, yes, 1, false, no and 0`,
		"--quiet true":                  `unexpected argument "true"`,
		"--seed":                        "needs an argument: --seed",
		"--seed 1.5":                    `--seed: "1.5" is not a whole number`,
		"--token --quiet":               `--token needs a value, and "--quiet" looks like a flag`,
		"run --scenario -- true":        "--scenario needs a value",
		"--max-body 1tb":                `--max-body: "1tb" is not a size`,
		"--sandbox-idle 5":              `--sandbox-idle: bad duration "5"`,
		"--log-format xml":              `--log-format: unknown value "xml"; choose from text, json`,
		"run":                           "an argument is missing: mockmail run [FLAG...] -- COMMAND",
		"validate":                      "an argument is missing: mockmail validate [FLAG...] FILE...",
		"scenarios demo outage":         `unexpected argument "outage"`,
		"run --reach 5432 true":         "--reach goes with --isolate",
		"run --isolate --reach db true": `--reach: "db" is neither a port nor`,
		"--alias smtp.example.com":      "names no vendor",
		"serve serve":                   `unexpected argument "serve"`,
	} {
		rig.Contains(t, rig.Exits(t, rig.Command(t, strings.Fields(line)...), 80), cause)
	}
	cmd := rig.Command(t)
	cmd.Env = append(cmd.Env, "MOCKMAIL_SEED=x")
	rig.Contains(t, rig.Exits(t, cmd, 1), `MOCKMAIL_SEED: "x" is not a whole number`)
}

func TestAFlagWinsOverItsVariableAndAnEmptyVariableIsUnset(t *testing.T) {
	t.Parallel()
	withComma := rig.WriteFile(t, filepath.Join(t.TempDir(), "a,b.yaml"), "version: 1")
	cmd := rig.Command(t, "--seed", "-5", "--scenario", "frozen,outage",
		"serve", "--scenario="+withComma, "--scenario-text=--- {}", "--quiet=No")
	cmd.Env = append(cmd.Env, "MOCKMAIL_SEED=7", "MOCKMAIL_SCENARIO=demo",
		"MOCKMAIL_QUIET=yes", "MOCKMAIL_MAX_MESSAGES=", "MOCKMAIL_ALLOW_HOST=a.example,b.example")
	p := rig.Serve(t, cmd)
	p.Get("").Has(`{"seed":-5,"scenarios":["frozen","outage",` + rig.Quote(withComma) + `,"scenario-text"]}`)
	for host, status := range map[string]int{"b.example": 200, "c.example": 403} {
		rig.Equal(t, rig.Must(p.Try("GET", "/_mockmail/v1/sandboxes", "", "Host", host)).Status, status)
	}
}

func TestEveryCommandIgnoresWhatKubernetesInjects(t *testing.T) {
	t.Parallel()
	inCluster := func(args ...string) *exec.Cmd {
		cmd := rig.Command(t, args...)
		for _, service := range []string{"", "_HTTP", "_SMTPS", "_MAPPED_SFTP"} {
			cmd.Env = append(cmd.Env, "MOCKMAIL"+service+"_PORT=tcp://127.0.0.1:1")
		}
		return cmd
	}
	p := rig.Serve(t, inCluster("--http-port", "0"))
	rig.Equal(t, p.SMTPSAddr, "")
	for _, command := range []string{"health", "env", "messages", "check"} {
		rig.Exits(t, inCluster(command, "--url", p.URL), 0)
	}
}

func TestHelpListsTheCommandsAndEachFlagWithItsVariable(t *testing.T) {
	t.Parallel()
	rig.Contains(t, rig.Exits(t, rig.Command(t, "-h"), 0), "  serve ", "  run ",
		"  env ", "  validate ", "  scenarios ", "  health ", "  version ")
	for _, line := range []string{"serve -h", "--help serve", "--quiet --help"} {
		rig.Contains(t, rig.Exits(t, rig.Command(t, strings.Fields(line)...), 0),
			"Usage: mockmail serve", "--http-port=8780", "$MOCKMAIL_HTTP_PORT", "--max-body=64MiB")
	}
}

func TestHelpAndVersionCanBeAskedForBothWays(t *testing.T) {
	t.Parallel()
	for one, other := range map[string]string{"help": "--help", "help run": "run -h", "version": "--version"} {
		rig.Equal(t, rig.Exits(t, rig.Command(t, strings.Fields(one)...), 0),
			rig.Exits(t, rig.Command(t, strings.Fields(other)...), 0))
	}
	rig.Contains(t, rig.Exits(t, rig.Command(t, "help", "valdate"), 80), `did you mean "validate"`)

	// These two are no flags of ours, and a CI job may well have the second.
	cmd := rig.Command(t, "scenarios", "frozen")
	cmd.Env = append(cmd.Env, "MOCKMAIL_HELP=1", "MOCKMAIL_VERSION=1.2.3")
	rig.Contains(t, rig.Exits(t, cmd, 0), "frozen: true")
}

func TestCompletionOffersCommandsFlagsAndShippedScenarios(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"val":                "validate",
		"run --stri":         "--strict",
		"--scenario out":     "outage",
		"run --scenario out": "outage",
		"validate demo fla":  "flaky-network",
		"scenarios bou":      "bounce-storm",
		"env --format ":      "sh\npowershell\ndotenv\njson",
	} {
		offered := rig.Exits(t, rig.Command(t, strings.Split("__completeNoDesc "+line, " ")...), 0)
		offered, _, _ = strings.Cut(offered, "\n:") // cobra's word to the shell follows
		rig.Equal(t, offered, want)
	}
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		rig.Contains(t, rig.Exits(t, rig.Command(t, "completion", shell), 0), "mockmail", "__complete")
	}
	rig.Contains(t, rig.Exits(t, rig.Command(t, "completion", "bsh"), 80), `did you mean "bash"`)
	rig.Contains(t, rig.Exits(t, rig.Command(t, "completion"), 80), "mockmail completion SHELL")
}
