//go:build unix

package cli_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// follower is mockmail tail, running.
type follower struct {
	t          *testing.T
	cmd        *exec.Cmd
	out, notes *bufio.Reader
}

// follow returns once tail has printed the past.
func follow(r *rig.Rig, args ...string) follower {
	cmd := against(r, append([]string{"tail"}, args...)...)
	f := follower{r.T, cmd, bufio.NewReader(rig.Must(cmd.StdoutPipe())), bufio.NewReader(rig.Must(cmd.StderrPipe()))}
	rig.NoError(r.T, cmd.Start())
	ctx, cancel := context.WithTimeout(r.T.Context(), time.Minute) // for a line that never comes
	context.AfterFunc(ctx, func() { _ = cmd.Process.Kill() })
	r.T.Cleanup(func() {
		cancel()
		_ = cmd.Wait()
	})
	rig.Contains(r.T, rig.Must(f.notes.ReadString('\n')), "following")
	return f
}

func (f follower) line() string {
	f.t.Helper()
	line, err := f.out.ReadString('\n')
	rig.NoError(f.t, err)
	return line
}

func (f follower) next() rig.Reply {
	f.t.Helper()
	return rig.Reply{T: f.t, Body: f.line()}
}

// ends asserts the exit code, and returns what had not been read.
func (f follower) ends(code int) string {
	f.t.Helper()
	rest := rig.Must(io.ReadAll(io.MultiReader(f.out, f.notes)))
	_ = f.cmd.Wait()
	rig.Equal(f.t, f.cmd.ProcessState.ExitCode(), code)
	return string(rest)
}

func (f follower) stop(signal os.Signal) {
	f.t.Helper()
	rig.NoError(f.t, f.cmd.Process.Signal(signal))
	rig.Equal(f.t, f.ends(0), "")
}

// unseen lets things happen between two of tail's polls.
func (f follower) unseen(act func()) {
	rig.NoError(f.t, f.cmd.Process.Signal(syscall.SIGSTOP))
	act()
	rig.NoError(f.t, f.cmd.Process.Signal(syscall.SIGCONT))
}

func TestTailStartsWithTheLastLinesAndKeepsTextInert(t *testing.T) {
	r := rig.Start(t, "")
	r.Send("early@example.com")
	r.Advance("1m")
	id := sendSubject(r, hostile)
	f := follow(r, "--last=3")
	rig.Equal(t, f.line(), "09:01:00.000 surenotify request  POST /v1/messages -> 200 (#2)\n")
	rig.Contains(t, f.line(), "finding  error line-break-in-header: ", escaped)
	rig.Equal(t, f.line(), "09:01:00.000 surenotify message  queued jo@example.com: "+escaped+" ("+id+")\n")
	f.stop(os.Interrupt)
}

func TestTailShowsEveryStateAndAttemptOfOneAdvance(t *testing.T) {
	r := rig.Start(t, rig.Everything)
	answers := []int{500, 500, 200}
	r.Hook(3, rig.Listen(t, func(n int, _ rig.Reply) int { return answers[n-1] }).URL)
	f := follow(r, "--json", "--last=0")
	r.Send("bob@gmail.com")
	r.Advance("1h")
	got := map[string]string{}
	for range 9 { // with the request, and the finding about the receiver
		if line := f.next(); line.At("kind") == "message" || line.At("kind") == "callback" {
			minuteAndSecond := line.At("at")[14:19]
			got[line.At("kind")] += minuteAndSecond + " " + line.At("state") + ", "
		}
	}
	rig.Equal(t, got, map[string]string{
		"message":  "00:00 queued, 00:01 deferred, 00:02 delivered, 00:07 bounced, ",
		"callback": "00:02 pending, 00:07 pending, 00:37 delivered, ",
	})
}

func TestTailShowsWarningsAndErrors(t *testing.T) {
	r := rig.Start(t, "faults: [{vendor: qas, status: 503}]")
	box := r.Sandbox("")
	f := follow(r, "--json", "--last=0", "--sandbox", box.Get("").At("id"))
	box.Surenotify("POST", "/v1/messages", "{}")
	var severities []string
	for len(severities) < 2 {
		if line := f.next(); line.At("kind") == "finding" {
			severities = append(severities, line.At("severity"))
		}
	}
	rig.Contains(t, strings.Join(severities, " "), "error", "warning")
	box.Control("DELETE", "", "").OK(204)
	rig.Contains(t, f.ends(1), "cannot follow any longer", "deleted")
}

func TestTailNeitherLosesNorRepeatsInABurst(t *testing.T) {
	r := rig.Start(t, "")
	r.Hook(3, rig.Listen(t, nil).URL)
	f := follow(r, "--json", "--last=0")
	const sends = 300
	for i := range sends {
		r.Send(fmt.Sprintf("user%d@example.com", i))
	}
	r.Advance("1m")
	lines := map[string]bool{}
	for range 4 * sends { // a request, two states and a callback
		line := f.next()
		rig.Lacks(t, line.At("kind"), "missed")
		lines[line.At("kind")+line.At("id")+fmt.Sprint(strings.Contains(line.Body, `"queued"`))] = true
	}
	rig.Equal(t, len(lines), 4*sends)
	f.stop(syscall.SIGTERM)
}

func TestTailCountsWhatRetentionDroppedFirst(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.Journal = 5 })
	f := follow(r, "--json")
	f.unseen(func() {
		for range 30 {
			r.Surenotify("GET", "/v1/webhooks", "")
		}
	})
	f.next().Has(`{"kind":"missed","of":"request","count":25}`)
	f.next().Has(`{"kind":"request","id":26}`)
}

func TestTailGoesOnAfterAResetEvenIfTheListsHaveGrownBack(t *testing.T) {
	r := rig.Start(t, "")
	r.Send("before@example.com")
	f := follow(r, "--json", "--last=0")
	f.unseen(func() {
		r.Control("POST", "/reset", "").OK(200)
		r.Send("after@example.com")
	})
	f.next().Has(`{"kind":"reset"}`)
	f.next().Has(`{"kind":"request","id":1}`)
	f.next().Has(`{"kind":"message","to":"after@example.com"}`)
	r.Control("POST", "/reset", "").OK(200)
	f.next().Has(`{"kind":"reset"}`)
	f.stop(os.Interrupt)
}

func TestTailFailsWhenTheServerGoes(t *testing.T) {
	t.Parallel()
	server := rig.Serve(t, rig.Command(t, "serve"))
	f := follow(server.Rig)
	server.Stop(os.Interrupt)
	rig.Contains(t, f.ends(1), "cannot follow any longer", "no server answers at "+server.URL)
}
