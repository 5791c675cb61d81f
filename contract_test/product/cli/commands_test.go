package cli_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// against is a command that finds the rig's server.
func against(r *rig.Rig, args ...string) *exec.Cmd {
	return rig.Command(r.T, append(args, "--url", r.URL)...)
}

var padding = regexp.MustCompile(` +`)

// says asserts a command's exit code, and returns its output with one space between columns.
func says(r *rig.Rig, code int, args ...string) string {
	r.T.Helper()
	return padding.ReplaceAllString(rig.Exits(r.T, against(r, args...), code), " ")
}

func jsonOf(r *rig.Rig, args ...string) rig.Reply {
	r.T.Helper()
	return rig.Reply{T: r.T, Body: rig.Exits(r.T, against(r, append(args, "--json")...), 0)}
}

func TestAdvanceMovesTheClockByADurationOrToTheNextStep(t *testing.T) {
	r := rig.Start(t, rig.Everything)
	id := r.Send("bob@gmail.com")
	rig.Equal(t, says(r, 0, "advance", "next"),
		"Now 2026-01-05T09:00:01Z\nPace frozen\nNext 2026-01-05T09:00:02Z (in 1s)\n")
	r.Message(id).Has(`{"state":"deferred"}`)
	jsonOf(r, "advance", "1d").Has(`{"now":"2026-01-06T09:00:01Z"}`)
	rig.Contains(t, says(r, 80, "advance", "5"), `bad duration "5"`)
}

func TestClockShowsAndChangesTheClock(t *testing.T) {
	r := rig.Start(t, "")
	rig.Equal(t, says(r, 0, "clock"), "Now 2026-01-05T09:00:00Z\nPace frozen\nNext nothing is due\n")
	jsonOf(r, "clock", "--set", "2027-03-01").Has(`{"now":"2027-03-01T00:00:00Z","frozen":true}`)
	rig.Contains(t, says(r, 0, "clock", "--thaw"), "Pace running\n")
	rig.Contains(t, says(r, 0, "clock", "--speed", "60"), "Pace running at 60x\n")
	jsonOf(r, "clock", "--freeze", "--speed=2").Has(`{"frozen":true,"speed":2}`)
	rig.Contains(t, says(r, 80, "clock", "--freeze", "--thaw"), "either --freeze or --thaw")
	rig.Contains(t, says(r, 80, "clock", "--speed=NaN"), "not a number")
	rig.Contains(t, says(r, 80, "clock", "--set=noon"), `--set: bad time "noon"`)
	rig.Lacks(t, says(r, 1, "clock", "--speed=0"), "body:")
}

func TestListsPrintTablesAndSingleItems(t *testing.T) {
	r := rig.Start(t, rig.Everything)
	receiver := r.Hooks(nil)
	id := r.Send("bob@gmail.com")
	r.Advance("2s")
	r.Surenotify("POST", "/v1/messages", "{}")
	rig.Contains(t, says(r, 0, "messages"), "ID TIME VENDOR STATE TO RULE SUBJECT\n",
		id+" 2026-01-05T09:00:00Z surenotify delivered bob@gmail.com ", " Hello\n")
	rig.Contains(t, says(r, 0, "messages", id), "From shop@example.com\n", "09:00:01Z defer 451", "Still due", "Links")
	rig.Contains(t, says(r, 0, "requests", "--message-id", id), "\n6 2026-01-05T09:00:00Z surenotify send 200 POST")
	rig.Contains(t, says(r, 0, "requests", "6"), "Result 200\n", `"subject":"Hello"`, "curl ")
	rig.Contains(t, says(r, 0, "callbacks", "--receiver", receiver.URL), "bob@gmail.com delivered 1 200 "+receiver.URL)
	rig.Equal(t, says(r, 0, "callbacks", "--receiver", "elsewhere"), "None.\n")
	rig.Contains(t, says(r, 0, "callbacks", "1"), "Message "+id, "Attempts", "Body")
	finding := r.Get("/findings").Part("items.0")
	rig.Contains(t, says(r, 0, "findings"), "error "+finding.At("code"), finding.At("remedy"))
	for path, args := range map[string][]string{
		"/messages?q=bob": {"messages", "--search=bob"}, "/messages/" + id: {"messages", id}, "/clock": {"clock"},
		"/requests?limit=2&offset=1": {"requests", "--limit=2", "--offset=1"}, "/callbacks/1": {"callbacks", "1"},
		"/findings?severity=all": {"findings", "--severity=all"}, "/faults": {"fault", "list"},
	} {
		rig.Equal(t, jsonOf(r, args...).Body, r.Get(path).Body)
	}
	rig.Contains(t, says(r, 1, "messages", "a/b?c"), `there is no message "a/b?c"`)
	rig.Contains(t, says(r, 1, "messages", "--state=bouncd"), `did you mean "bounced"`)
	rig.Contains(t, says(r, 80, "messages", id, "--state=bounced"), "an id names one item")
	rig.Contains(t, says(r, 80, "messages", "--limit=-1"), "not a whole number")
}

func TestATableSaysWhatItLacks(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.Messages = 3 })
	for range 5 {
		r.Send("jo@example.com")
	}
	rig.Contains(t, says(r, 0, "messages", "--limit=2"), "This shows 2 of 3.", "Retention has dropped the oldest 2.")
}

func TestAWaitThatRunsOutFailsWithTheNearestMisses(t *testing.T) {
	r := rig.Start(t, "")
	id := r.Send("jo@example.com")
	rig.Contains(t, says(r, 0, "messages", "--to=jo@example.com", "--min=1"), id)
	// It is longer than the 5 s within which other replies must come.
	rig.Contains(t, says(r, 1, "messages", "--search=joe@", "--wait=5100ms"),
		"wanted 1, got 0", "Nearest misses", "--search "+id)
	out, _ := against(r, "messages", "--state=bounced", "--wait=1ms", "--json").Output()
	rig.Reply{T: t, Body: string(out)}.Has(`{"status":408,"nearest":[{"differs":["state"]}]}`)
}

func TestStepTakesAWordOrADocument(t *testing.T) {
	r := rig.Start(t, "")
	id := r.Send("jo@example.com")
	r.Advance("1m")
	rig.Contains(t, says(r, 0, "step", id, "open"), "09:01:00Z open\n")
	rig.Contains(t, jsonOf(r, "step", id, "{do: click, link: 0}").Body, `"do":"click"`)
	rig.Contains(t, says(r, 1, "step", id, "opn"), `did you mean "open"`)
	rig.Contains(t, says(r, 0, "step", id, "bounce", "code=552", "status=5.2.2", "reason=full: sorry"),
		"State bounced\n", "bounce 552 5.2.2 full: sorry\n")
	says(r, 1, "step", id, "deliver")
}

func TestFaultsAreAddedInEveryFormListedAndRemoved(t *testing.T) {
	r := rig.Start(t, "")
	const want = `{"recipient":"*@example.org","status":503}`
	for _, form := range [][]string{
		{want}, {"recipient: '*@example.org', status: 503"}, {"recipient: '*@example.org'\nstatus: 503"},
		{"recipient=*@example.org", "status=503"},
	} {
		jsonOf(r, append([]string{"fault", "add"}, form...)...).Has(want)
	}
	piped := func(text string, code int) string {
		cmd := against(r, "fault", "add", "-")
		cmd.Stdin = strings.NewReader(text)
		return rig.Exits(t, cmd, code)
	}
	rig.Contains(t, piped("hang: true", 0), "hang=true")
	rig.Contains(t, piped("times: 1\nstatos: 503", 1), `stdin:2:1: unknown key "statos"`)
	rig.Contains(t, says(r, 0, "fault", "add", "rate_limit={requests: 5, per: 10s}"), `{"requests":5,"per":"10s"}`)
	rig.Contains(t, says(r, 1, "fault", "add", "statos=503"), `mockmail: unknown key "statos"`)
	rig.Contains(t, says(r, 80, "fault", "add", "status:", "503"), "is not KEY=VALUE")
	rig.Must(r.TrySend("jo@example.org")).OK(503)
	rig.Contains(t, says(r, 0, "fault", "list"), " added 1 1 recipient=*@example.org status=503\n")

	ids := r.Get("/faults").Each("items", "id")
	rig.Contains(t, says(r, 1, "fault", "remove", "nope", ids[0]), `no fault "nope"`, "Removed fault "+ids[0])
	r.Get("/faults").Has(`{"total":5}`)
	says(r, 80, "fault", "remove", ids[1], "--all")
	says(r, 0, "fault", "remove", "--all")
	r.Get("/faults").Has(`{"total":0}`)
	rig.Contains(t, says(r, 80, "fault", "lst"), `did you mean "list"`)
	rig.Contains(t, says(r, 80, "fault"), "mockmail fault add|list|remove")
}

func TestOnlyTheServersFlagsAndTheSandboxAreReadFromVariables(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Token = "secret" })
	id := r.Do("POST", "/_mockmail/v1/sandboxes", "faults: [{vendor: qas, status: 503}]",
		"Authorization", "Bearer secret").At("id")
	withVariables := func(code int, args ...string) string {
		cmd := rig.Command(t, args...)
		cmd.Env = append(cmd.Env, "MOCKMAIL_URL="+r.URL, "MOCKMAIL_TOKEN=secret", "MOCKMAIL_SANDBOX="+id,
			"MOCKMAIL_ALL=true", "MOCKMAIL_VENDOR=eevid", "MOCKMAIL_LIMIT=0", "MOCKMAIL_JSON=true")
		return rig.Exits(t, cmd, code)
	}
	withVariables(80, "fault", "remove")
	rig.Contains(t, withVariables(0, "fault", "list"), "vendor=qas status=503")
	help := withVariables(0, "messages", "--help")
	rig.Contains(t, help, "--to=ADDRESS\n", "--json\n", "$MOCKMAIL_SANDBOX", "$MOCKMAIL_URL")
	rig.Lacks(t, help, "$MOCKMAIL_STATE")
	rig.Contains(t, says(r, 1, "clock"), "give it with --token")
}

func TestAMissingServerOrSandboxIsNamed(t *testing.T) {
	r := rig.Start(t, "")
	dead := r.DeadURL()
	for _, line := range []string{"messages", "advance 1s", "tail", "export", "sandbox new", "mailbox list"} {
		rig.Contains(t, rig.Exits(t, rig.Command(t, append(strings.Fields(line), "--url", dead)...), 1),
			"no server answers at "+dead, "mockmail serve")
	}
	rig.Contains(t, rig.Exits(t, rig.Command(t, "clock", "--url", "127.0.0.1"), 1), "is not a server's URL")
	rig.Contains(t, says(r, 1, "reset", "--sandbox=nope"), `there is no sandbox "nope"`)
	rig.Contains(t, says(r, 80, "reset", "--sandbox="), "--sandbox is empty")
}

const (
	hostile = "a\x1b[2J\tb\r\nc\u009b\u202e"
	escaped = `a\x1b[2J\tb\r\nc\u009b\u202e`
)

func sendSubject(r *rig.Rig, subject string) string {
	return r.SendJSON(strings.Replace(rig.SendTo("jo@example.com"), `"Hello"`, rig.Quote(subject), 1))
}

func TestUsersTextCannotSteerTheTerminal(t *testing.T) {
	r := rig.Start(t, "")
	id := sendSubject(r, hostile)
	sendSubject(r, strings.Repeat("系", 70))
	for _, args := range [][]string{
		{"messages"}, {"messages", id}, {"step", id, "defer", "code=451"}, {"findings"},
		{"sandbox", "new", "--label", hostile}, {"sandbox", "list"},
	} {
		out := says(r, 0, args...)
		rig.Contains(t, out, escaped)
		rig.Lacks(t, out, "\x1b", "\t", "\r", "\u009b", "\u202e")
	}
	rig.Lacks(t, says(r, 0, "requests", "1")+says(r, 0, "fault", "add", "status=500", "body="+hostile),
		"\x1b", "\t", "\r", "\u009b", "\u202e")
	rig.Contains(t, says(r, 0, "messages"), " "+strings.Repeat("系", 59)+"…\n")
}

func TestEveryFlagOfACommandForARunningServerIsInTheManual(t *testing.T) {
	t.Parallel()
	help := map[string]string{}
	for line := range strings.SplitSeq("advance,clock,messages,requests,callbacks,findings,tail,step,use,export,reset,"+
		"fault add,fault list,fault remove,mailbox add,mailbox list,mailbox remove,"+
		"sandbox new,sandbox list,sandbox delete", ",") {
		help[line] = rig.Exits(t, rig.Command(t, append(strings.Fields(line), "--help")...), 0)
	}
	manual := rig.FilesOf(t, ".md")["docs/commands.md"]
	for _, flag := range rig.Matches(`(?m)^ +(--[a-z-]+)`, help) {
		rig.Contains(t, manual, "`"+flag)
	}
}

func TestTheHelpOfStepHasItsKeys(t *testing.T) {
	t.Parallel()
	rig.Contains(t, rig.Exits(t, rig.Command(t, "step", "--help"), 0), "\nKeys\n", "user_agent", "reason")
}
