package cli_test

import (
	"net"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// container stands for one: its commands have the same folder and variables.
type container struct {
	t   *testing.T
	dir string
}

func (c container) command(args ...string) *exec.Cmd {
	cmd := rig.Command(c.t, args...)
	cmd.Dir = c.dir
	return cmd
}

// serve gives the server its port as a flag. No other test binds that host, so the port stays free until then.
func (c container) serve(host string, args ...string) *rig.Process {
	free := rig.Must(net.Listen("tcp", host+":0"))
	_, port, _ := strings.Cut(free.Addr().String(), ":")
	rig.NoError(c.t, free.Close())
	return rig.Serve(c.t, c.command(append(args, "--host", host, "--http-port="+port)...))
}

func TestHealthFindsAPortThatTheServerGotAsAFlag(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{nil, {"serve"}, {"--seed", "1", "serve"}} {
		c := container{t, t.TempDir()}
		p := c.serve("127.0.0.2", args...)
		rig.Equal(t, rig.Exits(t, c.command("health"), 0), "ok\n")
		p.Stop(syscall.SIGTERM)
	}
}

// The rig's variables name port 0, so a command that finds no server asks nobody.
func TestHealthNeverReportsAnotherServer(t *testing.T) {
	t.Parallel()
	c, elsewhere := container{t, t.TempDir()}, container{t, t.TempDir()}
	first := c.serve("127.0.0.3")
	rig.Exits(t, elsewhere.command("health"), 1)
	rig.Exits(t, c.command("health", "--url", first.DeadURL()), 1)
	dead := strings.TrimPrefix(first.DeadURL(), "http://127.0.0.1:")
	rig.Exits(t, c.command("health", "--http-port", dead), 1)
	for _, variable := range []string{"MOCKMAIL_HTTP_PORT=" + dead, "MOCKMAIL_HOST=127.0.0.1"} {
		health := c.command("health")
		health.Env = append(health.Env, variable)
		rig.Exits(t, health, 1)
	}

	second := c.serve("127.0.0.3")
	rig.Contains(t, rig.Exits(t, c.command("health"), 1), "several servers", first.URL, second.URL)
	rig.Serve(t, elsewhere.command())
	rig.Contains(t, rig.Exits(t, elsewhere.command("health"), 1), "picked a free port")
}
