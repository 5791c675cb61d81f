package contract_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

// capped serves with 512 MiB of memory.
func capped(t *testing.T, variables ...string) *process {
	t.Parallel()
	cmd := command(t)
	cmd.Env = append(cmd.Env, variables...)
	cmd.Path, cmd.Args = must(exec.LookPath("sh")), []string{"sh", "-c", `ulimit -d 524288 && exec "$0"`, binary()}
	return serve(t, cmd)
}

func TestInputPastEveryLimitIsRefusedUnderAMemoryCap(t *testing.T) {
	p := capped(t)
	conn := must(net.Dial("tcp", strings.TrimPrefix(p.URL, "http://")))
	defer conn.Close()
	must(fmt.Fprint(conn, "POST /v1/messages HTTP/1.1\r\nHost: x\r\nContent-Length: 10000000000\r\n\r\n"))
	declared, err := http.ReadResponse(bufio.NewReader(conn), nil)
	noError(t, err)
	defer declared.Body.Close()
	equal(t, declared.StatusCode, 413)

	// The refusal may overtake the upload, in which case the client sees only a closed connection.
	if endless, err := p.client.Post(p.URL+"/email/v1/send", "application/json", zeros{}); err == nil {
		_ = endless.Body.Close()
	}
	p.get("/requests?vendor=sp247&status=413&wait=1m")

	p.link("POST", "/send", "["+strings.Repeat("{},", 10_000_000)+"{}]").ok(400)
	p.everest(strings.Repeat("[", 10_000_000)).ok(200)
	p.compose(zipBomb(600<<20), `"a.html"`).ok(400)
	p.surenotify("POST", "/v1/messages", `{"subject":"s","fromAddress":"a@example.com","content":"`+strings.Repeat("{{v}}", 6_000_000)+`",
		"recipients":[{"address":"b@example.com","variables":{"v":"`+strings.Repeat("x", 100)+`"}}]}`).ok(413)
	p.control("PUT", "/scenario", aliasBomb()).ok(400)
	far := must(p.sftp().Create("incoming/sparse.csv"))
	must(far.WriteAt([]byte("x"), 2<<30-1))
	fails(t, far.Close(), "only 1 of")
	p.control("PUT", "/qas/files/incoming/long.csv", "email\r\n\""+strings.Repeat("x", 100<<20)).ok(422)

	p.queue("a@example.com", `"data":"\r\n`+strings.Repeat("x", 20_000_000)+`"`)
	p.stop(syscall.SIGTERM)
}

// Unbounded, each of these would take more than the cap.
func TestInputThatMultipliesStaysUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	for name, try := range map[string]func(*process){
		"a mail in each event": func(p *process) {
			p.surenotify("POST", "/v1/messages", mailTo(50, strings.Repeat("x", 10_000_000))).ok(200)
			p.events("").is(500, `{"message":"the reply would be over 256 MiB"}`)
			p.found("over-limit", "the reply")
		},
		"file names in each record": func(p *process) {
			part := "--b\r\nContent-Type: text/csv; name=" + strings.Repeat("x", 900) + "\r\n\r\nx\r\n"
			source := "Content-Type: multipart/mixed; boundary=b\r\n\r\n" + strings.Repeat(part, 1000) + "--b--\r\n"
			noError(p.t, p.tryMail("sender@example.com", source, strings.Split(repeat(1000, "r%d@example.org"), ",")...))
			p.jlist("/full").is(500, `{"id":"-1","error":"the reply would be over 256 MiB"}`)
		},
		"a path in each reference": func(p *process) {
			p.compose(zipOf("a.html", strings.Repeat("<img src=a.png>", 200_000), strings.Repeat("#", 1000)+"/a.png", "x"), `"a.html"`).ok(400)
		},
		"properties in each event": func(p *process) {
			p.post(`{"event":"created","messageId":"m","properties":{`+repeat(50_000, `"%d":1`)+`}}`, repeat(10_000, `{"event":"read","messageId":"m","own":1}`))
		},
		"a text in each alias": func(p *process) { p.control("PUT", "/scenario", textBomb()).ok(400) },
	} {
		t.Run(name, func(t *testing.T) {
			p := capped(t, "MOCKMAIL_MAX_BODY=16MiB")
			try(p)
			p.stop(syscall.SIGTERM)
		})
	}
}

// zipBomb has one file of so many zeros.
func zipBomb(size int64) string {
	return zipWith(func(create func(string) io.Writer) { must(io.CopyN(create("a.html"), zeros{}, size)) })
}
