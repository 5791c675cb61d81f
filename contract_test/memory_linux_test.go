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

func TestInputPastEveryLimitIsRefusedUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	cmd := command(t)
	cmd.Path, cmd.Args = must(exec.LookPath("sh")), []string{"sh", "-c", `ulimit -d 524288 && exec "$0"`, binary()}
	p := serve(t, cmd)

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

// zipBomb has one file of so many zeros.
func zipBomb(size int64) string {
	return zipWith(func(create func(string) io.Writer) { must(io.CopyN(create("a.html"), zeros{}, size)) })
}
