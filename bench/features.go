package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/pkg/sftp"
	"golang.org/x/crypto/ssh"
)

const sandboxes = "/_mockmail/v1/sandboxes"

func measureSandboxes(mockmail *contender) {
	s, _ := mockmail.start()
	defer s.stop()
	create := func() string {
		var made struct{ ID string }
		must(0, json.Unmarshal([]byte(must(s.call(http.MethodPost, sandboxes, `{"clock":{"frozen":true}}`))), &made))
		return made.ID
	}
	const n = 1000
	began := time.Now()
	for range n {
		must(s.call(http.MethodDelete, sandboxes+"/"+create(), ""))
	}
	each := time.Since(began) / n
	for range n {
		must(s.call(http.MethodPost, sandboxes+"/"+create()+"/samples", `{"vendor":"surenotify"}`))
	}
	fmt.Printf("\nA sandbox is created and deleted in %.2f ms. With %d of them, "+
		"each holding a mail, the server has %.0f MB.\n", each.Seconds()*1000, n, s.megabytes("VmRSS"))
}

// measureRun times the least that mockmail run can do, with the keys of an earlier run at hand.
func measureRun(dir string) {
	binary, state := filepath.Join(dir, "mockmail"), filepath.Join(dir, "run-state")
	times := map[string][]float64{}
	for range 101 {
		for _, flag := range []string{"--isolate=false", "--isolate"} {
			began := time.Now()
			must(0, exec.Command(binary, "run", "--state-dir", state, flag, "--", "true").Run())
			times[flag] = append(times[flag], time.Since(began).Seconds()*1000)
		}
	}
	fmt.Printf("mockmail run -- true takes %.0f ms, and %.0f ms with --isolate.\n",
		median(times["--isolate=false"]), median(times["--isolate"]))
}

// customers is a list in which one address in twenty is wrong in some way.
func customers(records int) *os.File {
	f := must(os.CreateTemp("", "mockmail-bench-"))
	must(0, os.Remove(f.Name()))
	w := csv.NewWriter(f)
	w.UseCRLF = true
	must(0, w.Write([]string{"id", "name", "email", "city"}))
	domains := strings.Fields("gmail.com example.com yahoo.com hotmail.com mail.example.org")
	for i := range records {
		domain := domains[i%len(domains)]
		if i%20 == 0 {
			domain = []string{"gmial.com", "gmail,com", "mailinator.com"}[i%3]
		}
		must(0, w.Write([]string{fmt.Sprint(i), "Doe, Jo", fmt.Sprintf("jo.doe%d@%s", i, domain), "Lisbon"}))
	}
	w.Flush()
	return f
}

// plainCopy reads a file with encoding/csv and writes it again.
func plainCopy(f *os.File) time.Duration {
	out := must(os.CreateTemp("", "mockmail-bench-"))
	defer os.Remove(out.Name())
	defer out.Close()
	must(f.Seek(0, io.SeekStart))
	began := time.Now()
	r, w := csv.NewReader(f), csv.NewWriter(out)
	for record, err := r.Read(); !errors.Is(err, io.EOF); record, err = r.Read() {
		must(0, errors.Join(err, w.Write(record)))
	}
	w.Flush()
	return time.Since(began)
}

type addresses struct{ SFTP, SMTP string }

func (s *server) addresses() addresses {
	var info struct{ Addresses addresses }
	must(0, json.Unmarshal([]byte(must(s.call(http.MethodGet, "/_mockmail/v1/server", ""))), &info))
	return info.Addresses
}

func (s *server) sftp() *sftp.Client {
	conn := must(ssh.Dial("tcp", s.addresses().SFTP, &ssh.ClientConfig{
		User: "test", Auth: []ssh.AuthMethod{ssh.Password("test")}, HostKeyCallback: ssh.InsecureIgnoreHostKey(),
	}))
	return must(sftp.NewClient(conn, sftp.UseConcurrentWrites(true)))
}

func measureBatch(mockmail *contender) {
	for _, records := range []int{100_000, 1_000_000} {
		input := customers(records)
		s, _ := mockmail.start()
		client := s.sftp()
		var plain, upload, job []float64
		for range 5 {
			plain = append(plain, plainCopy(input).Seconds())
			must(input.Seek(0, io.SeekStart))
			began := time.Now()
			remote := must(client.Create("incoming/customers.csv"))
			must(remote.ReadFrom(input))
			upload, began = append(upload, time.Since(began).Seconds()), time.Now()
			must(0, remote.Close())
			must(s.call(http.MethodPost, sandboxes+"/default/clock/advance", `{"by":"2s"}`))
			must(client.Stat("outgoing/customers.csv"))
			job = append(job, time.Since(began).Seconds())
		}
		fmt.Printf("A batch of %d records is uploaded in %.2f s and validated in %.2f s, "+
			"which is %.1f times encoding/csv's %.2f s. The server peaks at %.0f MB.\n",
			records, median(upload), median(job), median(job)/median(plain), median(plain), s.megabytes("VmHWM"))
		s.stop()
		_ = input.Close()
	}
}
