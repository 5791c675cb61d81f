//go:build unix

package cli_test

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestTheSMTPSPortIsToldLikeTheOthers(t *testing.T) {
	t.Parallel()
	cmd := rig.Command(t, "--smtps-port", "0", "--ready-file", "ready.json")
	p := rig.Serve(t, cmd)
	defer p.Stop(syscall.SIGTERM)
	rig.Contains(t, p.SMTPSAddr, "127.0.0.1:")
	env := func(url string, flags ...string) string {
		return rig.Exits(t, rig.Command(t, append([]string{"env", "--format=dotenv", "--url", url}, flags...)...), 0)
	}
	rig.Contains(t, env(p.URL), "MOCKMAIL_SMTPS_ADDR="+p.SMTPSAddr+"\n")
	rig.Contains(t, string(rig.Must(os.ReadFile(filepath.Join(cmd.Dir, "ready.json")))), `"smtps":"`+p.SMTPSAddr+`"`)

	front := mapped(t, p.Rig).URL
	rig.Contains(t, env(front, "--mapped-smtps-port=4650"), "MOCKMAIL_SMTPS_ADDR=127.0.0.1:4650\n")
	unmapped := env(front)
	rig.Contains(t, unmapped, "add --mapped-smtps-port")
	rig.Lacks(t, unmapped, "MOCKMAIL_SMTPS_ADDR")

	rig.Lacks(t, env(rig.Another(t, "").URL), "SMTPS")
	rig.Contains(t, rig.Exits(t, rig.Command(t, "run", "--", "env"), 0), "MOCKMAIL_SMTPS_ADDR=127.0.0.1:")
}

func TestTheBannerHasTheSMTPSPort(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	log := rig.Must(os.Create(path))
	defer log.Close()
	r := rig.Start(t, "", func(o *mockmail.Options) { o.SMTPSPort, o.Log = new(0), log })
	rig.NoError(t, r.Close())
	rig.Contains(t, string(rig.Must(os.ReadFile(path))), "  SMTPS        "+r.SMTPSAddr+"\n")
}
