//go:build unix

package cli_test

import (
	"bufio"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// opening runs mockmail open until the test ends, and returns its output up to the line that has last.
func opening(t *testing.T, last string, args ...string) (printed string) {
	t.Helper()
	cmd := rig.Command(t, append([]string{"open"}, args...)...)
	// These are meant for another server.
	cmd.Env = append(cmd.Env, "MOCKMAIL_SCENARIO=no-such-one", "MOCKMAIL_URL=none", "MOCKMAIL_HTTP_PORT=none")
	cmd.Stderr, cmd.Cancel = os.Stderr, func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	out := bufio.NewReader(rig.Must(cmd.StdoutPipe()))
	rig.NoError(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Wait()
		rig.Equal(t, cmd.ProcessState.ExitCode(), 0)
	})
	for !strings.Contains(printed, last) {
		line, err := out.ReadString('\n')
		rig.NoError(t, err)
		printed += line
	}
	return printed
}

func opened(t *testing.T, args ...string) (*rig.Rig, rig.Reply) {
	t.Helper()
	about := rig.Reply{T: t, Body: opening(t, "\n", append(args, "--json")...)}
	return rig.Attach(t, &mockmail.Server{URL: about.At("addresses.http")}), about
}

func TestAFailedRunOpensWithItsDeletedSandboxAndSendsNothingUntilReleased(t *testing.T) {
	t.Parallel()
	file := snapshotPath(t)
	r := underRun(t, "--save", file, "--report", file+".json", "--scenario", "frozen")
	failing := r.SandboxWith("name=frozen&label=typo", oneForJo)
	receiver := failing.Hooks(nil)
	failing.Send("joe@example.com")
	failing.Control("DELETE", "", "").OK(204)
	r.SandboxWith("label=unused", "")
	r.Send("al@example.com")
	rig.Contains(t, r.ends(1), "sandboxes saved: 2 (look at them with mockmail open "+file+")\nmockmail: failing")
	rig.Contains(t, contentOf(file+".json"), `"snapshot":`+rig.Quote(file))

	o, about := opened(t, file)
	about.Lists("sandboxes", "id", failing.ID()+" default").Has(`{"sandboxes":[{"label":"typo","unmet":1},{}]}`)
	rig.Equal(t, about.At("dashboard"), o.URL+"/_mockmail/#/"+failing.ID()+"/messages")
	rig.Contains(t, says(o, 0, "messages"), "al@example.com")
	box := o.For(o.Do("GET", "/_mockmail/v1/sandboxes/"+failing.ID(), ""))
	rig.Equal(t, box.Login.SurenotifyKey, failing.Login.SurenotifyKey)
	rig.Contains(t, says(o, 0, "messages", "--sandbox", box.ID()), "joe@example.com", "queued")
	says(o, 0, "advance", "--sandbox", box.ID(), "1h")
	box.Events("recipient=joe@example.com")
	receiver.Saw("event", "")
	says(o, 0, "release", "--sandbox", box.ID())
	receiver.Saw("event", "delivery")
}

func TestAnInterruptedRunSavesWhatIsStillPending(t *testing.T) {
	t.Parallel()
	file := snapshotPath(t)
	r := underRun(t, "--save", file)
	id := r.Send("late-bounce@mockmail.test")
	rig.NoError(t, r.cmd.Process.Signal(syscall.SIGTERM))
	_ = r.cmd.Wait()
	rig.Equal(t, r.cmd.ProcessState.ExitCode(), 42)
	o, _ := opened(t, file)
	o.Get("").Has(`{"held":true,"clock":{"frozen":true}}`)
	o.Advance("1d")
	o.Message(id).Has(`{"state":"bounced"}`)
}

func TestARunThatUsedNothingStillOpensAndABadPathStopsIt(t *testing.T) {
	t.Parallel()
	file := snapshotPath(t)
	rig.Contains(t, rig.Exits(t, rig.Command(t, "run", "--save", file, "--", "false"), 1), "sandboxes saved: 1")
	rig.Contains(t, opening(t, "Ctrl-C", file), "/_mockmail/#/default/start\n", "export MOCKMAIL_URL=http://",
		"mockmail release")
	out := rig.Exits(t, rig.Command(t, "run", "--save", file+"/a.zip", "--", "echo", "started"), 1)
	rig.Contains(t, out, "cannot write the snapshot")
	rig.Lacks(t, out, "started")

	// The path goes bad while the command runs.
	out = rig.Exits(t, rig.Command(t, "run", "--save", "late", "--", "mkdir", "late"), 1)
	rig.Contains(t, out, "cannot write the snapshot")
}

func TestALongRunKeepsTheTroubledSandboxesAndThenTheLatest(t *testing.T) {
	t.Parallel()
	file := snapshotPath(t)
	r := underRun(t, "--save", file)
	var ids []string
	for i := range 1003 {
		box := r.Sandbox("")
		box.Send("jo@example.com")
		if i == 0 {
			box.Surenotify("GET", "/v1/nothing", "")
		}
		box.Control("DELETE", "", "").OK(204)
		ids = append(ids, box.ID())
	}
	rig.Contains(t, r.ends(0), "sandboxes saved: 1000", "3 left out")
	_, about := opened(t, file)
	kept := about.Each("sandboxes", "id")
	rig.Equal(t, []string{kept[0], kept[1], kept[999]}, []string{ids[0], ids[1002], ids[4]})
	rig.Contains(t, about.At("dashboard"), ids[0]+"/findings")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "open", "--max-sandboxes=999", file), 1), "raise --max-sandboxes")
	_, about = opened(t, "--max-sandboxes=1", "--only", ids[7], file)
	about.Lists("sandboxes", "id", ids[7])
}

func TestSandboxesThatHadTheSameCredentialsAllOpen(t *testing.T) {
	t.Parallel()
	file := snapshotPath(t)
	r := underRun(t, "--save", file)
	box := r.Sandbox("")
	box.Send("jo@example.com")
	before := box.Snapshot()
	box.Control("DELETE", "", "").OK(204)
	r.Restore("credentials=keep", before).Send("al@example.com")
	r.ends(0)
	_, about := opened(t, file)
	about.Has(`{"sandboxes":[{"id":"` + box.ID() + `","messages":2},{"was":"` + box.ID() + `","messages":1}]}`)
}

func TestOpenNamesWhyItRefusesAFile(t *testing.T) {
	t.Parallel()
	r := rig.Another(t, "")
	r.Send("jo@example.com")
	r.Send("al@example.com")
	sound := r.Snapshot()
	for _, c := range []struct{ content, flag, want string }{
		{sound[:len(sound)/2], "--json", "saved.zip: the snapshot is damaged"},
		{rig.Zip(map[string]string{"manifest.json": `{"format":99}`}), "--json", "newer format"},
		{sound, "--max-snapshot=100", "raise --max-snapshot"},
		{sound, "--max-messages=1", "raise --max-messages"},
	} {
		file := rig.WriteFile(t, snapshotPath(t), c.content)
		rig.Contains(t, rig.Exits(t, rig.Command(t, "open", c.flag, file), 1), c.want)
	}
	rig.Contains(t, rig.Exits(t, rig.Command(t, "open", "gone.zip"), 1), "gone.zip: no such file")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "open", "."), 1), "not a plain file")
}
