package limits_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

// capped serves with 512 MiB of memory.
func capped(t *testing.T, variables ...string) *rig.Process {
	t.Parallel()
	cmd := rig.Command(t)
	cmd.Env = append(cmd.Env, variables...)
	cmd.Path, cmd.Args = rig.Must(exec.LookPath("sh")), []string{
		"sh", "-c", `ulimit -d 524288 && exec "$0"`, rig.Binary(),
	}
	return rig.Serve(t, cmd)
}

func TestInputPastEveryLimitIsRefusedUnderAMemoryCap(t *testing.T) {
	p := capped(t)
	conn := rig.Must(net.Dial("tcp", strings.TrimPrefix(p.URL, "http://")))
	defer conn.Close()
	rig.Must(fmt.Fprint(conn, "POST /v1/messages HTTP/1.1\r\nHost: x\r\nContent-Length: 10000000000\r\n\r\n"))
	declared, err := http.ReadResponse(bufio.NewReader(conn), nil)
	rig.NoError(t, err)
	defer declared.Body.Close()
	rig.Equal(t, declared.StatusCode, 413)

	// The refusal may overtake the upload, in which case the client sees only a closed connection.
	if endless, err := p.Client.Post(p.URL+"/email/v1/send", "application/json", zeros{}); err == nil {
		_ = endless.Body.Close()
	}
	p.Get("/requests?vendor=sp247&status=413&wait=1m")

	p.Link("POST", "/send", "["+strings.Repeat("{},", 10_000_000)+"{}]").OK(400)
	p.Everest(strings.Repeat("[", 10_000_000)).OK(200)
	p.Compose(zipBomb(600<<20), `"a.html"`).OK(400)
	p.Surenotify("POST", "/v1/messages",
		`{"subject":"s","fromAddress":"a@example.com","content":"`+strings.Repeat("{{v}}", 6_000_000)+`",
		"recipients":[{"address":"b@example.com","variables":{"v":"`+strings.Repeat("x", 100)+`"}}]}`).OK(413)
	p.Control("PUT", "/scenario", aliasBomb()).OK(400)
	far := rig.Must(p.SFTP().Create("incoming/sparse.csv"))
	rig.Must(far.WriteAt([]byte("x"), 2<<30-1))
	rig.Fails(t, far.Close(), "only 1 of")
	p.Control("PUT", "/qas/files/incoming/long.csv", "email\r\n\""+strings.Repeat("x", 100<<20)).OK(422)

	p.Queue("a@example.com", `"data":"\r\n`+strings.Repeat("x", 20_000_000)+`"`)
	p.Stop(syscall.SIGTERM)
}

// Unbounded, each of these would take more than the cap.
func TestInputThatMultipliesStaysUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	for name, try := range map[string]func(*rig.Process){
		"a mail in each event": func(p *rig.Process) {
			p.Surenotify("POST", "/v1/messages", mailTo(50, strings.Repeat("x", 10_000_000))).OK(200)
			p.Events("").Is(500, `{"message":"the reply would be over 256 MiB"}`)
			p.Found("over-limit", "the reply")
		},
		"file names in each record": func(p *rig.Process) {
			part := "--b\r\nContent-Type: text/csv; name=" + strings.Repeat("x", 900) + "\r\n\r\nx\r\n"
			source := "Content-Type: multipart/mixed; boundary=b\r\n\r\n" + strings.Repeat(part, 1000) + "--b--\r\n"
			rig.NoError(p.T,
				p.TryMail("sender@example.com", source, strings.Split(rig.Repeat(1000, "r%d@example.org"), ",")...))
			p.JList("/full").Is(500, `{"id":"-1","error":"the reply would be over 256 MiB"}`)
		},
		"a path in each reference": func(p *rig.Process) {
			p.Compose(rig.ZipOf("a.html", strings.Repeat("<img src=a.png>", 200_000),
				strings.Repeat("#", 1000)+"/a.png", "x"), `"a.html"`).OK(400)
		},
		"properties in each event": func(p *rig.Process) {
			p.Post(`{"event":"created","messageId":"m","properties":{`+rig.Repeat(50_000, `"%d":1`)+`}}`,
				rig.Repeat(10_000, `{"event":"read","messageId":"m","own":1}`))
		},
		"a text in each alias": func(p *rig.Process) { p.Control("PUT", "/scenario", textBomb()).OK(400) },
	} {
		t.Run(name, func(t *testing.T) {
			p := capped(t, "MOCKMAIL_MAX_BODY=16MiB")
			try(p)
			p.Stop(syscall.SIGTERM)
		})
	}
}

// zipBomb has one file of so many zeros.
func zipBomb(size int64) string {
	return rig.ZipWith(func(create func(string) io.Writer) { rig.Must(io.CopyN(create("a.html"), zeros{}, size)) })
}

func TestTheProcessStaysWithinMaxMemory(t *testing.T) {
	t.Parallel()
	p := rig.Serve(t, rig.Command(t, "--max-memory", "128MiB"))
	var load sync.WaitGroup
	for range 6 {
		load.Go(func() { p.Surenotify("POST", "/v1/messages", megabytes(10)).OK(200) })
		load.Go(func() {
			rig.NoError(t,
				p.TryMail("sender@example.com", "\r\n"+strings.Repeat("xxxxxxxx\r\n", 1_000_000), "a@example.org"))
		})
	}
	load.Wait()
	total, dropped := kept(p.Rig, "/messages")
	rig.Equal(t, total+dropped, 12)
	status := string(rig.Must(os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Cmd.Process.Pid))))
	if peak := rig.Matches(`VmHWM:\s+(\d+) kB`,
		map[string]string{"": status})[0]; rig.Must(strconv.Atoi(peak)) > 128<<10 {
		t.Errorf("its peak is %s kB", peak)
	}
	p.Stop(syscall.SIGTERM)
	rig.Contains(t, rig.Exits(t, rig.Command(t, "--max-memory", "10MiB"), 1), "at least 64 MiB")
}
