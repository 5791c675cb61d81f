package cli_test

import (
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestTheHelpStartsWithAnExampleAndTheUsualCommands(t *testing.T) {
	t.Parallel()
	help := rig.Exits(t, rig.Command(t, "--help"), 0)
	order := `(?s)\n  mockmail run -- npm test\n.*\nCommands\n  serve .*\n  run .*\n  messages .*\n  completion `
	if !regexp.MustCompile(order).MatchString(help) {
		t.Errorf("the help is not in the order %s:\n%s", order, help)
	}
}

func TestTheHelpOfAnAddHasEveryKeyAndExamplesThatWork(t *testing.T) {
	r := rig.Start(t, "")
	var schema struct {
		Properties map[string]struct {
			Items struct{ Properties map[string]json.RawMessage }
		}
	}
	rig.NoError(t, json.Unmarshal(rig.Must(os.ReadFile("../../../scenarios/schema.json")), &schema))
	for kind, plural := range map[string]string{"fault": "faults", "mailbox": "mailboxes"} {
		help := rig.Exits(t, rig.Command(t, kind, "add", "--help"), 0)
		keys := schema.Properties[plural].Items.Properties
		examples := regexp.MustCompile(`(?m)^  mockmail (.*)$`).FindAllStringSubmatch(help, -1)
		if len(keys) == 0 || len(examples) == 0 {
			t.Fatalf("%s: %d keys and %d examples", kind, len(keys), len(examples))
		}
		for key := range keys {
			rig.Contains(t, help, "\n  "+key+" ")
		}
		for _, example := range examples {
			args := regexp.MustCompile(`'[^']*'|\S+`).FindAllString(example[1], -1)
			for i := range args {
				args[i] = strings.Trim(args[i], "'")
			}
			says(r, 0, args...)
		}
	}
}

func TestEveryListExplainsAWaitThatRunsOut(t *testing.T) {
	r := rig.Start(t, "")
	for list, line := range map[string]string{
		"callbacks": "callbacks", "messages": "messages", "requests": "requests", "findings": "findings",
		"faults": "fault list", "mailboxes": "mailbox list", "sandboxes": "sandbox list",
	} {
		out := says(r, 1, append(strings.Fields(line), "--min=99", "--wait=1ms")...)
		rig.Contains(t, out, "Waited 1ms for "+list, "wanted 99")
	}
	rig.Contains(t, says(r, 1, "callbacks", "--wait=1ms"), "No request has reached this sandbox.")
}

func TestTheManualsFirstFaultFailsOneSend(t *testing.T) {
	r := rig.Start(t, "")
	manual := rig.FilesOf(t, ".md")["docs/commands.md"]
	line := regexp.MustCompile(`mockmail (.*)# the next send fails`).FindStringSubmatch(manual)[1]
	says(r, 0, strings.Fields(line)...)
	rig.Must(r.TrySend("jo@example.org")).OK(503)
	rig.Must(r.TrySend("jo@example.org")).OK(200)
}
