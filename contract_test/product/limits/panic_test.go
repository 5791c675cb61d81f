package limits_test

import (
	"path/filepath"
	"testing"

	"golang.org/x/crypto/ssh"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// OnFinding is the one way to cause a panic from outside. It is called deep in
// whatever has made a finding, and here it panics again when it hears of that panic.
func TestAPanicAnywhereIsAFindingAndTheServerGoesOn(t *testing.T) {
	t.Parallel()
	for name, provoke := range map[string]func(r *rig.Rig, scenarioFile string){
		"an HTTP request": func(r *rig.Rig, _ string) { _, _ = r.Try("POST", "/v1/messages", "{}") },
		"an SMTP command": func(r *rig.Rig, _ string) {
			rig.Fails(r.T, r.TryMail("stranger@example.net", "\r\nHello", "a@example.org"), "451")
		},
		"an SSH login": func(r *rig.Rig, _ string) {
			_, err := ssh.Dial("tcp", r.SFTPAddr, &ssh.ClientConfig{
				User: "test", Auth: []ssh.AuthMethod{ssh.Password("wrong")},
				HostKeyCallback: ssh.InsecureIgnoreHostKey(),
			})
			rig.Fails(r.T, err, "handshake failed")
		},
		"an SFTP operation": func(r *rig.Rig, _ string) { rig.Fails(r.T, r.SFTP().Mkdir("new"), "internal error") },
		"the end of an upload": func(r *rig.Rig, _ string) {
			rig.Fails(r.T, rig.Must(r.SFTP().Create("incoming/empty.csv")).Close(), "internal error")
		},
		"a step": func(r *rig.Rig, _ string) {
			r.SendJSON(`{"subject":"s","fromAddress":"a@example.com",` +
				`"content":"no link","recipients":[{"address":"click@mockmail.test"}]}`)
			r.Advance("1m")
		},
		"a callback": func(r *rig.Rig, _ string) {
			r.Hook(3, r.DeadURL())
			r.Send("a@example.com")
			r.Advance("1s")
		},
		"a reload": func(r *rig.Rig, scenarioFile string) { rig.WriteFile(r.T, scenarioFile, "clok: {}") },
	} {
		t.Run(name, func(t *testing.T) {
			path := rig.WriteFile(t, filepath.Join(t.TempDir(), "live.yaml"), "")
			r := rig.Start(t, "", rig.Shipped(path), func(o *mockmail.Options) {
				o.OnFinding = func(mockmail.Finding) { panic("on purpose") }
			})
			provoke(r, path)
			rig.Contains(t, r.Get("/findings?code=internal-error&wait=30s").At("items.0.message"), "panic: on purpose")
			r.Control("POST", "/reset", "").OK(200)
			r.Send("a@example.com")
			r.Mail("a@example.org")
			rig.Equal(t, r.RoundTrip(rig.SmallCSV), rig.SmallResult)
		})
	}
}
