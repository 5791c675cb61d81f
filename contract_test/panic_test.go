package contract_test

import (
	"path/filepath"
	"testing"

	"golang.org/x/crypto/ssh"

	"github.com/mockmail/mockmail"
)

// OnFinding is the one way to cause a panic from outside. It is called deep in
// whatever has made a finding, and here it panics again when it hears of that panic.
func TestAPanicAnywhereIsAFindingAndTheServerGoesOn(t *testing.T) {
	t.Parallel()
	for name, provoke := range map[string]func(r *rig, scenarioFile string){
		"an HTTP request": func(r *rig, _ string) { _, _ = r.try("POST", "/v1/messages", "{}") },
		"an SMTP command": func(r *rig, _ string) {
			fails(r.t, r.tryMail("stranger@example.net", "\r\nHello", "a@example.org"), "451")
		},
		"an SSH login": func(r *rig, _ string) {
			_, err := ssh.Dial("tcp", r.SFTPAddr, &ssh.ClientConfig{
				User: "test", Auth: []ssh.AuthMethod{ssh.Password("wrong")}, HostKeyCallback: ssh.InsecureIgnoreHostKey(),
			})
			fails(r.t, err, "handshake failed")
		},
		"an SFTP operation": func(r *rig, _ string) { fails(r.t, r.sftp().Mkdir("new"), "internal error") },
		"the end of an upload": func(r *rig, _ string) {
			fails(r.t, must(r.sftp().Create("incoming/empty.csv")).Close(), "internal error")
		},
		"a step": func(r *rig, _ string) {
			r.sendJSON(`{"subject":"s","fromAddress":"a@example.com","content":"no link","recipients":[{"address":"click@mockmail.test"}]}`)
			r.advance("1m")
		},
		"a callback": func(r *rig, _ string) {
			r.hook(3, r.deadURL())
			r.send("a@example.com")
			r.advance("1s")
		},
		"a reload": func(r *rig, scenarioFile string) { writeFile(r.t, scenarioFile, "clok: {}") },
	} {
		t.Run(name, func(t *testing.T) {
			path := writeFile(t, filepath.Join(t.TempDir(), "live.yaml"), "")
			r := start(t, "", shipped(path), func(o *mockmail.Options) { o.OnFinding = func(mockmail.Finding) { panic("on purpose") } })
			provoke(r, path)
			contains(t, r.get("/findings?code=internal-error&wait=30s").at("items.0.message"), "panic: on purpose")
			r.control("POST", "/reset", "").ok(200)
			r.send("a@example.com")
			r.mail("a@example.org")
			equal(t, r.roundTrip(smallCSV), smallResult)
		})
	}
}
