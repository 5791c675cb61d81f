//go:build interop

package manual_test

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// follow does what a page says, from top to bottom, in one shell and an empty folder, beside a fresh default server.
// The page's ports stand for that server's, and localhost:3000 for a receiver that answers 200.
//
//	A fenced block                        Is
//	after "<!-- not run: REASON -->"      left out
//	whose first line is "# NAME.EXT"      saved under that name
//	console                               run. Each "$ command" must print what follows it, where … is any text.
//	sh, with one command for a server     the server from then on
//	yaml                                  validated as a scenario
//
// Any other block fails the test.
func follow(t *testing.T, page string) {
	t.Helper()
	followText(t, pageText(t, page))
}

func pageText(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(rig.InRepo(page))
	rig.NoError(t, err)
	return strings.ReplaceAll(string(text), "\r", "")
}

var (
	fenced       = regexp.MustCompile("(?ms)^(<!-- not run: [^\n]+ -->\n+)?```(\\w*)\n(.*?)^```$")
	namesAFile   = regexp.MustCompile(`^# ([\w-]+\.\w+)\n`)
	startsServer = regexp.MustCompile(`^(?:mockmail|go run \./cmd/mockmail)((?: open .*| --.*)?)\n$`)
	hereDocument = regexp.MustCompile(`<<-? ?['"]?(\w+)`)
)

func followText(t *testing.T, text string) {
	t.Helper()
	blocks := fenced.FindAllStringSubmatch(text, -1)
	if fences := strings.Count(text, "```"); fences != 2*len(blocks) {
		t.Fatalf("%d fences make %d blocks: is one indented, or left open?", fences, len(blocks))
	}
	term, commands := openTerminal(t), 0
	for _, block := range blocks {
		excuse, language, body := block[1], block[2], block[3]
		switch {
		case excuse != "":
			t.Log(strings.TrimSpace(excuse))
		case namesAFile.MatchString(body):
			rig.WriteFile(t, filepath.Join(term.folder, namesAFile.FindStringSubmatch(body)[1]), term.localize(body))
		case language == "console":
			for _, e := range exchangesOf(t, body) {
				term.expect(e)
				commands++
			}
		case language == "sh" && startsServer.MatchString(body):
			term.serve(strings.Fields(startsServer.FindStringSubmatch(body)[1])...)
		case language == "yaml":
			rig.Exits(t, rig.Command(t, "validate", rig.WriteFile(t, filepath.Join(t.TempDir(), "s.yaml"), body)), 0)
		default:
			t.Fatalf("make this a console block, or put <!-- not run: REASON --> before it:\n%s", block[0])
		}
	}
	if commands == 0 {
		t.Fatal("there is no command to run")
	}
}

// exchange is a command of a console block, with the output that the page shows.
type exchange struct{ command, output string }

func exchangesOf(t *testing.T, block string) (all []exchange) {
	t.Helper()
	unfinished := false
	for line := range strings.Lines(block) {
		command, prompted := strings.CutPrefix(line, "$ ")
		switch {
		case unfinished:
			all[len(all)-1].command += line
		case prompted:
			all = append(all, exchange{command: command})
		case len(all) == 0:
			t.Fatalf("a console block must start with \"$ \":\n%s", block)
		default:
			all[len(all)-1].output += line
			continue
		}
		unfinished = goesOn(all[len(all)-1].command)
	}
	if unfinished {
		t.Fatalf("the last command does not end:\n%s", block)
	}
	return all
}

// goesOn reports whether a shell would ask for another line.
func goesOn(command string) bool {
	if here := hereDocument.FindStringSubmatch(command); here != nil && !strings.Contains(command, "\n"+here[1]+"\n") {
		return true
	}
	return strings.HasSuffix(command, "\\\n") || exec.Command("sh", "-n", "-c", command).Run() != nil
}

// terminal is the reader's shell. It keeps its variables and functions from one command to the next.
type terminal struct {
	t               *testing.T
	folder, scratch string
	keys            io.Writer
	statuses        *bufio.Reader
	receiver        string
	ports           map[string]string // the server's, by those in the manual
}

func openTerminal(t *testing.T) *terminal {
	term := &terminal{t: t, folder: t.TempDir(), scratch: t.TempDir(), receiver: rig.Listen(t, nil).URL}
	rig.NoError(t, os.Symlink(rig.Must(filepath.Abs(rig.Binary())), filepath.Join(term.scratch, "mockmail")))
	shell := exec.Command("sh")
	shell.Dir = term.folder
	shell.Env = rig.Command(t).Env
	shell.Env = append(shell.Env, "PATH="+term.scratch+":"+os.Getenv("PATH"), "scratch="+term.scratch)
	keys := rig.Must(shell.StdinPipe())
	term.keys, term.statuses = keys, bufio.NewReader(rig.Must(shell.StdoutPipe()))
	rig.NoError(t, shell.Start())
	t.Cleanup(func() {
		_ = keys.Close()
		_ = shell.Wait()
	})
	term.serve()
	return term
}

// serve starts a server, and makes it the shell's proxy, so that a vendor's real name leads nowhere else.
func (term *terminal) serve(args ...string) {
	if len(args) > 0 && args[0] == "open" {
		args = append(args, "--json", "--http-port=0")
	}
	cmd := rig.Command(term.t, args...)
	cmd.Dir = term.folder
	server := rig.Serve(term.t, cmd)
	port := func(address string) string { return address[strings.LastIndex(address, ":")+1:] }
	term.ports = map[string]string{
		"8780": port(server.URL), "8743": port(server.HTTPSURL),
		"8722": port(server.SFTPAddr), "8725": port(server.SMTPAddr),
	}
	term.expect(exchange{command: "export MOCKMAIL_URL=http://127.0.0.1:8780 no_proxy=127.0.0.1,localhost\n" +
		"export http_proxy=$MOCKMAIL_URL https_proxy=$MOCKMAIL_URL HTTPS_PROXY=$MOCKMAIL_URL NO_PROXY=$no_proxy\n"})
}

var manualAddress = regexp.MustCompile(`\b87(80|43|22|25)\b|http://(localhost|127\.0\.0\.1):3000\b`)

// localize puts this test's addresses in place of the manual's.
func (term *terminal) localize(text string) string {
	return manualAddress.ReplaceAllStringFunc(text, func(address string) string {
		if port, ok := term.ports[address]; ok {
			return port
		}
		return term.receiver
	})
}

// expect runs a command and compares its output. A command may fail only if the page shows what it then says.
func (term *terminal) expect(e exchange) {
	term.t.Helper()
	rig.WriteFile(term.t, filepath.Join(term.scratch, "command"), term.localize(e.command))
	// The last part hands the status on to a following "echo $?".
	_, err := fmt.Fprintln(term.keys, `. "$scratch/command" </dev/null >"$scratch/output" 2>&1;`,
		`last_status=$?; echo $last_status; (exit $last_status)`)
	rig.NoError(term.t, err)
	status, err := term.statuses.ReadString('\n')
	got := string(rig.Must(os.ReadFile(filepath.Join(term.scratch, "output"))))
	if err != nil || !shows(term.localize(e.output), got) || e.output == "" && status != "0\n" {
		term.t.Fatalf("$ %sexits with %q and prints:\n%s\nThe page shows:\n%s",
			e.command, strings.TrimSpace(status), got, e.output)
	}
}

// shows compares output. The widths of columns, blank lines and line ends do not count.
func shows(page, got string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(squeeze(page)), "…", ".*")
	return regexp.MustCompile("(?s)^" + pattern + "$").MatchString(squeeze(got))
}

func squeeze(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return strings.Join(lines, "\n")
}

func TestInteropOutputMustBeAsThePageShowsIt(t *testing.T) {
	rig.Equal(t, shows("id  … (1)\n…\nend\n", "id 7f (1)\r\na\nb\n\nend"), true)
	for _, got := range []string{"", "id 7f (2)", "id 7f (1)\nmore", "an id 7f (1)"} {
		rig.Equal(t, shows("id … (1)\n", got), false)
	}
	rig.Equal(t, shows("", "surprise"), false)
}

func TestInteropCommandsCanSpanLinesAndShareAShell(t *testing.T) {
	followText(t, "```console\n"+`$ word='a
b'
$ cat <<EOF | \
  tr a-z A-Z
said: $word
EOF
SAID: A
B
$ curl -s http://127.0.0.1:8780/_mockmail/v1/sandboxes/default/messages
{"items":[],…}
$ mockmail advance never
…never…
$ echo $?
80
`+"```\n")
}
