//go:build interop && linux

package run_test

import (
	"bufio"
	"io"
	neturl "net/url"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func shell(script string, args ...string) []string {
	return append([]string{"sh", "-c", script, "sh"}, args...)
}

func TestInteropIsolationNeedsNoVariableInTheClient(t *testing.T) {
	for _, name := range []string{
		"sh curl", "sh wget", "go transport", "java apache4-default", "python aiohttp", "ruby http", "php curl",
		"php stream-in-function", "perl lwp",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			command := append([]string{"env", "-i", "PATH=" + os.Getenv("PATH")}, client(t, name, sendURL)...)
			rig.Exits(t, run(t, reached+" --isolate", command...), 0)
		})
	}
	// OpenSSL without a bundle looks the CA up by its hash.
	rig.Exits(t,
		run(t, "--isolate", strings.Fields(`env -i /usr/bin/openssl s_client -verify_return_error -no-CAfile -no-CAstore
		-CApath /etc/ssl/certs -connect wsx.sp247.net:443`)...), 0)
}

func TestInteropIsolationKeepsTheUserAndLeavesTheSystemAlone(t *testing.T) {
	t.Parallel()
	const look = `id -u; id -g; grep -E '^Cap(Eff|Prm|Amb)' /proc/self/status; ls /proc/self/fd; pwd`
	const system = "cat /etc/hosts /etc/resolv.conf /etc/ssl/certs/ca-certificates.crt"
	before := rig.Exits(t, exec.Command("sh", "-c", system), 0)
	outside, _, _ := strings.Cut(rig.Exits(t, run(t, "", shell(look)...), 0), "\n\n")
	inside, _, _ := strings.Cut(rig.Exits(t, run(t, "--isolate", shell(look)...), 0), "\n\n")
	rig.Equal(t, inside, outside)
	rig.Contains(t, inside, userID+"\n"+userID+"\nCapPrm:\t0000000000000000\n")
	rig.Equal(t, rig.Exits(t, exec.Command("sh", "-c", system), 0), before)

	rig.Exits(t, run(t, "--isolate", shell("exit 3")...), 3)
	rig.Exits(t, run(t, "--isolate", shell("kill -KILL $$")...), 137)
	rig.Exits(t, run(t, "--isolate", "no-such-command"), 127)
	cmd := run(t, "--isolate", shell(`trap 'exit 42' TERM; read first; echo "$first"; read second`)...)
	stdin, stdout := rig.Must(cmd.StdinPipe()), bufio.NewReader(rig.Must(cmd.StdoutPipe()))
	rig.NoError(t, cmd.Start())
	rig.Must(io.WriteString(stdin, "typed\n"))
	rig.Equal(t, rig.Must(stdout.ReadString('\n')), "typed\n")
	rig.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	rig.Fails(t, cmd.Wait(), "exit status 42")
}

func TestInteropIsolationReachesOnlyWhatIsNamed(t *testing.T) {
	t.Parallel()
	local := rig.Listen(t, nil)
	server, byName := bystander(t, false)
	_, unnamed := bystander(t, false)
	portOf := func(url string) string { return rig.Must(neturl.Parse(url)).Port() }
	urls := []string{local.URL, "http://localhost:" + portOf(local.URL), server.URL, byName, unnamed}
	const probe = `for url; do curl -q -s -o /dev/null "$url" && printf 'yes ' || printf 'no '; done`
	for flags, want := range map[string]string{
		"":                             "no no no no no ",
		"--reach " + portOf(local.URL): "yes yes no no no ",
		"--reach " + server.Listener.Addr().String():                                      "no no yes yes no ",
		"--reach localhost:" + portOf(local.URL) + "," + otherHost + ":" + portOf(byName): "yes yes yes yes no ",
	} {
		got, _, _ := strings.Cut(rig.Exits(t, run(t, "--isolate "+flags, shell(probe, urls...)...), 0), "\n")
		rig.Equal(t, got, want)
	}
	rig.Contains(t, rig.Exits(t, run(t, "--isolate --reach wsx.sp247.net:443", "true"), 1), "a vendor's host")
	rig.Contains(t, rig.Exits(t, run(t, "--isolate --reach nowhere.invalid:1", "true"), 1), "--reach nowhere.invalid:1")
}

func TestInteropCallbacksAndFaultsWorkUnderIsolation(t *testing.T) {
	t.Parallel()
	for _, command := range [][]string{{python, "-B", "-m", "unittest"}, {"node", "--test"}} {
		cmd := run(t, "--isolate --fail-on warning", command...)
		cmd.Dir = rig.InRepo("contract_test/product/run/testdata/webhook")
		rig.Exits(t, cmd, 0)
	}
	// Through the forwarders and the relay, a reset stays a reset.
	for _, flags := range []string{"--isolate", ""} {
		cmd := with(run(t, flags, client(t, "perl tiny", strings.Replace(sendURL, "https", "http", 1))...),
			"MOCKMAIL_SCENARIO_TEXT=faults: [{drop: before}]")
		out, _ := cmd.CombinedOutput()
		rig.Contains(t, string(out), "reset by peer")
	}
}

// forbid runs a command under a seccomp filter that refuses the namespaces, or only the mounts in them.
const forbid = `import errno, os, seccomp, sys
rules = seccomp.SyscallFilter(seccomp.ALLOW)
if sys.argv[1] == "mount":
    rules.add_rule(seccomp.ERRNO(errno.EACCES), "mount")
else:
    rules.add_rule(seccomp.ERRNO(errno.EPERM), "clone", seccomp.Arg(0, seccomp.MASKED_EQ, 0x10000000, 0x10000000))
rules.load()
os.execv(sys.argv[2], sys.argv[2:])`

func TestInteropIsolationThatIsForbiddenRefusesWithTheRemedy(t *testing.T) {
	t.Parallel()
	asRoot := func(script string) []string {
		return []string{"/usr/bin/unshare", "--map-root-user", "--mount", "sh", "-c", script + ` && exec "$@"`, "sh"}
	}
	// AppArmor's rule lets the namespaces be made, and then refuses every use of them.
	ubuntu := asRoot(
		"mount -t tmpfs none /proc/sys/kernel && echo 1 >/proc/sys/kernel/apparmor_restrict_unprivileged_userns")
	for remedy, system := range map[string][]string{
		"--security-opt seccomp=unconfined":              {python, "-c", forbid, "clone"},
		"kernel.apparmor_restrict_unprivileged_userns=0": append(ubuntu, python, "-c", forbid, "mount"),
		"user.max_user_namespaces=15000":                 asRoot("echo 0 >/proc/sys/user/max_user_namespaces"),
	} {
		cmd := run(t, "--isolate", "echo", "unprotected")
		cmd.Path, cmd.Args = system[0], append(system, cmd.Args...)
		out := rig.Exits(t, cmd, 1)
		rig.Contains(t, out, "the command has not been run", remedy)
		rig.Lacks(t, out, "unprotected", "passed")
	}
}

func TestInteropEveryWayToLookAVendorUpLeadsToLoopback(t *testing.T) {
	t.Parallel()
	const ipv4 = "import socket as s; print(s.getaddrinfo('wsx.sp247.net', 443, s.AF_INET, flags=s.AI_ADDRCONFIG))"
	for _, flags := range []string{"", "--isolate"} {
		for _, command := range [][]string{
			{"node", "-e", "dns.promises.resolve4('WSX.sp247.net.').then(console.log)"},
			{"node", "-e", "new dns.Resolver().resolve('wsx.sp247.net', (_, found) => console.log(found))"},
			{"ruby", "-rresolv", "-e", "puts Resolv.getaddress('wsx.sp247.net')"},
			{"perl", "-e", "print join '.', unpack 'C4', scalar gethostbyname 'wsx.sp247.net'"},
			{python, "-c", ipv4},
		} {
			rig.Contains(t, rig.Exits(t, run(t, flags, command...), 0), "127.77.0.2")
		}
	}
	rig.Contains(t,
		rig.Exits(t, run(t, "--isolate", "node", "-e", "dns.promises.resolve4('"+otherHost+"')"), 1), "ENOTFOUND")
}
