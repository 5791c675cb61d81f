//go:build interop && linux

// Package run_test holds mockmail run to its promise with real clients that have the vendors' real names built in.
//
// The whole package runs in a network namespace that has only loopback, so a client that
// escapes reaches nobody, and as a user who is not root and has no capability.
package run_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const (
	enclosed = "MOCKMAIL_TEST_ENCLOSED"
	userID   = "1" // it has a name on every system, which ssh needs

	// A host that is no vendor's. Its address is on loopback too, but clients do not take it for this machine.
	otherHost    = "other.example.com"
	otherAddress = "192.0.2.7"
)

const enclose = `set -e
ip link set lo up
ip address add ` + otherAddress + `/32 dev lo
hosts=$(mktemp)
printf '127.0.0.1 localhost %s\n` + otherAddress + ` ` + otherHost + `\n' "$(hostname)" >"$hosts"
mount --bind "$hosts" /etc/hosts
exec unshare --map-user=` + userID + ` --map-group=` + userID + ` "$@"`

func TestMain(m *testing.M) {
	if os.Getenv(enclosed) != "" {
		rig.Main(m)
	}
	os.Exit(runEnclosed())
}

func runEnclosed() int {
	temp := rig.Must(os.MkdirTemp("", "mockmail-run-test-"))
	defer os.RemoveAll(temp)
	args := append([]string{"--map-root-user", "--net", "--mount", "sh", "-c", enclose, "sh"}, os.Args...)
	again := exec.Command("unshare", args...)
	again.Stdout, again.Stderr = os.Stdout, os.Stderr
	// The machine's own proxies and CAs would hide a fault in ours.
	again.Env = slices.DeleteFunc(os.Environ(), regexp.MustCompile(`^(?i)\w*(proxy|cert|_ca_)\w*=`).MatchString)
	again.Env = append(again.Env, enclosed+"=1", "TMPDIR="+temp)
	if err := again.Run(); err != nil {
		fmt.Println(err)
		return 1
	}
	return 0
}

// python is Debian's, which has the packaged libraries.
const python = "/usr/bin/python3"

func classPath() string {
	path := rig.Scratch
	for jar := range strings.FieldsSeq(`httpclient httpcore httpclient5 httpcore5 httpcore5-h2 commons-logging
		commons-codec slf4j-api slf4j-nop okhttp okio`) {
		path += ":/usr/share/java/" + jar + ".jar"
	}
	return path
}

var compiled = sync.OnceValue(func() error {
	goClient := exec.Command("go", "build", "-o", filepath.Join(rig.Scratch, "client"), "testdata/client.go")
	for _, cmd := range []*exec.Cmd{
		goClient, exec.Command("javac", "-cp", classPath(), "-d", rig.Scratch, "testdata/Client.java"),
	} {
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
	}
	return nil
})

// client is the command line of one of the programs in testdata, given as "RUNTIME LIBRARY".
func client(t *testing.T, name string, targets ...string) []string {
	rig.NoError(t, compiled())
	runtime, library, _ := strings.Cut(name, " ")
	return slices.Concat(map[string][]string{
		"node": {"node", "client.mjs"}, "python": {python, "client.py"}, "ruby": {"ruby", "client.rb"},
		"php": {"php", "client.php"}, "perl": {"perl", "client.pl"}, "sh": {"sh", "client.sh"},
		"java": {"java", "-XX:TieredStopAtLevel=1", "-cp", classPath(), "Client"},
		"go":   {filepath.Join(rig.Scratch, "client")},
	}[runtime], []string{library}, targets)
}

// run is mockmail run in testdata. Its flags are words.
func run(t *testing.T, flags string, command ...string) *exec.Cmd {
	cmd := rig.Command(t, slices.Concat([]string{"run"}, strings.Fields(flags), []string{"--"}, command)...)
	cmd.Dir = "testdata"
	return cmd
}

func with(cmd *exec.Cmd, variables ...string) *exec.Cmd {
	cmd.Env = append(cmd.Env, variables...)
	return cmd
}

// The targets of the clients.
const (
	sendURL     = "https://mail.surenotifyapi.com/v1/messages"
	validateURL = "https://api2.qasemail.qas.com/v2/validity/jo@example.com?timeout=5&key=test-key"
	sftpHost    = "sftp2.qasemail.qas.com"
	smtpHost    = "smtp.shop.example"

	// reached makes a run fail unless a vendor has been called, and without a mistake.
	reached = "--alias " + smtpHost + "=eevid --fail-on warning"
)
