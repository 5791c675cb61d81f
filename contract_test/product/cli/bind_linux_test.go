//go:build interop

package cli_test

import (
	"os/exec"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// askBoth starts the server with the given flags, and prints the health at each loopback address.
const askBoth = `
	mkfifo log
	"$0" --http-port 9000 --log-format json "$@" >log &
	exec 3<log
	read -r started <&3
	"$0" health
	for host in 127.0.0.1 ::1; do "$0" health --host $host --http-port 9000 2>/dev/null || echo none; done
	kill $! && wait`

// Each case has a network of its own with only loopback, so it can bind all addresses and turn IPv6 off.
func TestInteropEachBindAnswersWhereItShouldWithAndWithoutIPv6(t *testing.T) {
	t.Parallel()
	const on, off = "ip link set lo up", "echo 1 >/proc/sys/net/ipv6/conf/lo/disable_ipv6; ip link set lo up"
	for _, c := range []struct{ network, host, want string }{
		{on, "", "ok\nok\nok\n"}, {on, "0.0.0.0", "ok\nok\nok\n"},
		{on, "127.0.0.1", "ok\nok\nnone\n"}, {on, "::1", "ok\nnone\nok\n"},
		{off, "", "ok\nok\nnone\n"}, {off, "0.0.0.0", "ok\nok\nnone\n"},
	} {
		plain := rig.Command(t)
		cmd := exec.CommandContext(t.Context(), "unshare", "--map-root-user", "--net",
			"sh", "-ec", c.network+askBoth, rig.Binary(), "--host="+c.host)
		cmd.Dir, cmd.Env = plain.Dir, plain.Env
		rig.Equal(t, c.host+": "+rig.Exits(t, cmd, 0), c.host+": "+c.want)
	}
}
