package cli_test

import (
	"bufio"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// onTerminal returns what a command prints to a terminal. That must fit the terminal's buffer.
func onTerminal(t *testing.T, variables []string, args ...string) string {
	screen := rig.Must(os.OpenFile("/dev/ptmx", os.O_RDWR, 0))
	defer screen.Close()
	rig.NoError(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number := rig.Must(unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN))
	terminal := rig.Must(os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0))
	cmd := rig.Command(t, args...)
	cmd.Stdout, cmd.Stderr = terminal, terminal
	cmd.Env = slices.Concat(cmd.Env, []string{"NO_COLOR=", "TERM=xterm"}, variables)
	_ = cmd.Run() // the output says how it went
	rig.NoError(t, terminal.Close())
	shown, _ := io.ReadAll(screen) // it ends with an error, once nobody has the terminal open
	return string(shown)
}

func TestAVerdictOnATerminalHasColoursUnlessTheyAreTurnedOff(t *testing.T) {
	r := rig.Start(t, "")
	rig.Contains(t, onTerminal(t, nil, "check", "--url", r.URL), "\x1b[32mpassed\x1b[0m", "\x1b[33mno-traffic")
	failing := []string{"run", "--scenario-text", oneForJo, "--", "true"}
	rig.Contains(t, onTerminal(t, nil, failing...), "\x1b[31mfailing because of 1 of 1 expectations\x1b[0m")
	for _, off := range []string{"NO_COLOR=1", "TERM=dumb"} {
		shown := onTerminal(t, []string{off}, failing...)
		rig.Contains(t, shown, "mockmail: failing")
		rig.Lacks(t, shown, "\x1b")
	}
}

func TestASecondInterruptStopsTheSavingOfARun(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "run", "--save", "mail.zip", "--", "sh", "-c", `echo "$MOCKMAIL_URL"; read line`)
	var stderr strings.Builder
	cmd.Stderr, cmd.SysProcAttr = &stderr, &syscall.SysProcAttr{Setsid: true}
	stdin, stdout := rig.Must(cmd.StdinPipe()), bufio.NewReader(rig.Must(cmd.StdoutPipe()))
	defer stdin.Close()
	rig.NoError(t, cmd.Start())
	r := rig.Attach(t, &mockmail.Server{URL: strings.TrimSpace(rig.Must(stdout.ReadString('\n')))})
	noise := make([]byte, 3<<20)
	for range 10 {
		_, _ = rand.Read(noise)
		rig.Must(r.Try("POST", "/v1/messages", `{"subject":"Hi","fromAddress":"shop@example.com","content":"`+
			base64.StdEncoding.EncodeToString(noise)+`","recipients":[{"address":"jo@example.com"}]}`,
			"x-api-key", "test-key")).OK(200)
	}
	// The user holds Ctrl-C down. The first ends the command.
	go func() {
		for range time.Tick(time.Millisecond) {
			if cmd.Process.Signal(os.Interrupt) != nil {
				return
			}
		}
	}()
	rig.Fails(t, cmd.Wait(), "exit status 130")
	rig.Contains(t, stderr.String(), "mockmail: saving mail.zip; press Ctrl-C again to stop\n",
		`cannot write the snapshot "mail.zip": it was stopped`)
	rig.Equal(t, len(rig.Must(os.ReadDir(cmd.Dir))), 0)
}
