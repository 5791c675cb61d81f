package contract_test

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestValidateNamesFileLineAndColumn(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	good, bad := writeFile(t, filepath.Join(dir, "good.yaml"), "mailboxes: [{match: '*', name: mine}]"), writeFile(t, filepath.Join(dir, "bad.yaml"), "seed: 1\nclok: {}")
	contains(t, exits(t, command(t, "validate", good, "demo"), 0), good+": ok", "demo: ok")
	for _, args := range [][]string{{"validate", bad, good}, {"--scenario", bad}} {
		contains(t, "\n"+exits(t, command(t, args...), 1), "\n"+bad+`:2:1: unknown key "clok"; did you mean "clock"?`)
	}
	contains(t, exits(t, command(t, "validate", "outtage"), 1), `did you mean "outage"`)
	upper := writeFile(t, filepath.Join(dir, "upper.yaml"), "mailboxes: [{match: '*', like: mine}]")
	exits(t, command(t, "validate", good, upper), 1)
	exits(t, command(t, "validate", "--together", good, upper), 0)
}

func TestScenariosAndVersionPrint(t *testing.T) {
	t.Parallel()
	contains(t, exits(t, command(t, "scenarios"), 0), "flaky-network", "Every vendor is down")
	contains(t, exits(t, command(t, "scenarios", "outage"), 0), "status: 503")
	contains(t, exits(t, command(t, "version"), 0), "mockmail ")
}

func TestABadFlagOrAPortInUseIsNamed(t *testing.T) {
	r := start(t, "")
	_, port, _ := strings.Cut(r.SMTPAddr, ":")
	for _, args := range [][]string{
		{"--smtp-port", port}, {"--public-url", "nowhere"}, {"--tls-name", "a b"}, {"--allow-callback-host", "http://x"}, {"--ca-cert", "ca.pem"},
		{"--ready-file", "no/such/folder"},
	} {
		contains(t, exits(t, command(t, args...), 1), args[0])
	}
}

func TestEveryFlagIsInTheManual(t *testing.T) {
	t.Parallel()
	manual, help := filesOf(t, ".md"), map[string]string{}
	for _, name := range []string{"serve", "run", "env", "validate", "health"} {
		help[name] = exits(t, command(t, name, "--help"), 0)
	}
	for _, flag := range matches(`(?m)^ +(--[a-z-]+)`, help) {
		contains(t, manual["../docs/cli.md"]+manual["../docs/limits.md"], "`"+flag)
	}
}

func TestACommandLineThatCannotBeReadNamesTheCause(t *testing.T) {
	t.Parallel()
	for line, cause := range map[string]string{
		"valdate x":              `unknown command "valdate"; did you mean "validate"?`,
		"--quite":                `unknown flag "--quite"; did you mean --quiet?`,
		"-quiet":                 `unknown flag "-quiet"; did you mean --quiet?`,
		"run --quiet -- true":    `unknown flag "--quiet"; see mockmail run --help`,
		"--quiet=maybe":          `--quiet: "maybe" is none of true, yes, 1, false, no and 0`,
		"--quiet true":           `unexpected argument "true"`,
		"--seed":                 "needs an argument: --seed",
		"--seed 1.5":             `--seed: "1.5" is not a whole number`,
		"--token --quiet":        `--token needs a value, and "--quiet" looks like a flag`,
		"run --scenario -- true": "--scenario needs a value",
		"--max-body 1tb":         `--max-body: "1tb" is not a size`,
		"--sandbox-idle 5":       `--sandbox-idle: bad duration "5"`,
		"--log-format xml":       `--log-format: unknown value "xml"; choose from text, json`,
		"run":                    "an argument is missing: mockmail run [FLAG...] -- COMMAND",
		"validate":               "an argument is missing: mockmail validate [FLAG...] FILE...",
		"scenarios demo outage":  `unexpected argument "outage"`,
		"serve serve":            `unexpected argument "serve"`,
	} {
		contains(t, exits(t, command(t, strings.Fields(line)...), 80), cause)
	}
	cmd := command(t)
	cmd.Env = append(cmd.Env, "MOCKMAIL_SEED=x")
	contains(t, exits(t, cmd, 1), `MOCKMAIL_SEED: "x" is not a whole number`)
}

func TestAFlagWinsOverItsVariableAndAnEmptyVariableIsUnset(t *testing.T) {
	t.Parallel()
	withComma := writeFile(t, filepath.Join(t.TempDir(), "a,b.yaml"), "version: 1")
	cmd := command(t, "--seed", "-5", "--scenario", "frozen,outage", "serve", "--scenario="+withComma, "--scenario-text=--- {}", "--quiet=No")
	cmd.Env = append(cmd.Env, "MOCKMAIL_SEED=7", "MOCKMAIL_SCENARIO=demo", "MOCKMAIL_QUIET=yes", "MOCKMAIL_MAX_MESSAGES=", "MOCKMAIL_ALLOW_HOST=a.example,b.example")
	p := serve(t, cmd)
	p.get("").has(`{"seed":-5,"scenarios":["frozen","outage",` + quote(withComma) + `,"scenario-text"]}`)
	for host, status := range map[string]int{"b.example": 200, "c.example": 403} {
		equal(t, must(p.try("GET", "/_mockmail/v1/sandboxes", "", "Host", host)).status, status)
	}
}

func TestHelpListsTheCommandsAndEachFlagWithItsVariable(t *testing.T) {
	t.Parallel()
	contains(t, exits(t, command(t, "-h"), 0), "  serve ", "  run ", "  env ", "  validate ", "  scenarios ", "  health ", "  version ")
	for _, line := range []string{"serve -h", "--help serve", "--quiet --help"} {
		contains(t, exits(t, command(t, strings.Fields(line)...), 0), "Usage: mockmail serve", "--http-port=8780", "$MOCKMAIL_HTTP_PORT", "--max-body=64MiB")
	}
}

func TestHelpAndVersionCanBeAskedForBothWays(t *testing.T) {
	t.Parallel()
	for one, other := range map[string]string{"help": "--help", "help run": "run -h", "version": "--version"} {
		equal(t, exits(t, command(t, strings.Fields(one)...), 0), exits(t, command(t, strings.Fields(other)...), 0))
	}
	contains(t, exits(t, command(t, "help", "valdate"), 80), `did you mean "validate"`)

	// These two are no flags of ours, and a CI job may well have the second.
	cmd := command(t, "scenarios", "frozen")
	cmd.Env = append(cmd.Env, "MOCKMAIL_HELP=1", "MOCKMAIL_VERSION=1.2.3")
	contains(t, exits(t, cmd, 0), "frozen: true")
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
		offered := exits(t, command(t, strings.Split("__completeNoDesc "+line, " ")...), 0)
		equal(t, offered[:strings.Index(offered, "\n:")], want)
	}
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		contains(t, exits(t, command(t, "completion", shell), 0), "mockmail", "__complete")
	}
	contains(t, exits(t, command(t, "completion", "bsh"), 80), `did you mean "bash"`)
	contains(t, exits(t, command(t, "completion"), 80), "mockmail completion SHELL")
}
