//go:build interop

package clients_test

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

var shells = []string{"sh", "bash", "zsh"}

// exchange sends a request as it is written, and returns the body of the reply.
func exchange(t *testing.T, url, request string) string {
	conn := rig.Must(net.Dial("tcp", strings.TrimPrefix(url, "http://")))
	defer conn.Close()
	rig.Must(io.WriteString(conn, request))
	reply, err := http.ReadResponse(bufio.NewReader(conn), nil)
	rig.NoError(t, err)
	defer reply.Body.Close()
	return string(rig.Must(io.ReadAll(reply.Body)))
}

func printable(t *testing.T, text string) {
	t.Helper()
	if strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) || r == '\ufffd' }) {
		t.Errorf("%q can steer a terminal", text)
	}
}

func TestInteropACopiedCommandIsPrintableAndMakesTheSameRequest(t *testing.T) {
	p := serveFrozen(t)
	// The journal's JSON cannot show every byte, so the command is aimed at a server that can.
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		dump := rig.Must(httputil.DumpRequest(r, true))
		fmt.Fprintf(w, "%.300q %x", dump, sha256.Sum256(dump))
	}))
	defer mirror.Close()
	var everyByte []byte
	for b := range 256 {
		everyByte = append(everyByte, byte(b), '1')
	}
	const odd = "\u009b\u202e\u2028\xff'!$(id)%s\\n"
	for _, c := range []struct{ target, header, body string }{
		{body: string(everyByte)}, {body: "@file"}, {body: "@-\x00"}, {body: "-v\n\n"},
		{body: "\x1b[201~\x03echo pasted\r"}, {body: "{\n\t\"a\": \"系\"\n}\n"}, {body: strings.Repeat("\x00", 65536)},
		{target: "/é" + strings.Replace(odd, "%", "", 1) + "?q=" + odd}, {target: "/../{a}?[1]"}, {target: "?a#b"},
		{header: "X-Odd: a\tb" + odd + "\r\nX-Empty:\r\nX-Odd: again\r\nContent-Type:\r\nAccept: a/b\r\n"},
	} {
		body := cmp.Or(c.body, "x")
		request := fmt.Sprintf("POST /v1/messages%s HTTP/1.1\r\nHost: mail.surenotifyapi.com\r\n"+
			"Content-Length: %d\r\n%s\r\n%s", c.target, len(body), c.header, body)
		exchange(t, p.URL, request)
		id := p.Get("/requests").At("items.0.id")
		copied := p.Get("/requests/" + id).At("curl")
		_, printed, _ := strings.Cut(rig.Exits(t, rig.Command(t, "requests", id, "--url", p.URL), 0), "To repeat it\n")
		for _, command := range []string{copied, printed} {
			printable(t, command)
			script := rig.WriteFile(t, filepath.Join(t.TempDir(), "pasted"),
				strings.Replace(strings.TrimSpace(command), p.URL, mirror.URL, 1)+" -sS --noproxy '*'\n")
			for _, shell := range shells {
				rig.Equal(t, outside(t, shell, script), exchange(t, mirror.URL, request))
			}
		}
	}
}

func TestInteropEnvIsPrintableAndSetsTheSameValue(t *testing.T) {
	p := serveFrozen(t)
	const password = "-a\x1b[2J\u202e'!%s\n\tb\n\n"
	p.Control("PUT", "/scenario", `{"vendors":{"sp247":{"password":`+rig.Quote(password)+`}}}`).OK(200)
	settings := func(format string) string {
		out := rig.Exits(t, rig.Command(t, "env", "--url", p.URL, "--format", format), 0)
		printable(t, out)
		return out
	}
	rig.Contains(t, settings("powershell"), `'-a' + [char]27 + '[2J' + [char]8238 + '''!%s' + [char]10`)
	rig.Contains(t, settings("json"), `-a\u001b[2J\u202e`)
	for _, shell := range shells {
		rig.Contains(t, outside(t, "env", "-i", shell, "-c", settings("sh")+"/usr/bin/env"), "="+password+"\n")
	}
}
