// Command bench measures mockmail beside a bare Go server and WireMock, in one
// run on loopback. It needs Linux, wrk, java and npm; docs/performance.md has the method.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"
)

const (
	wiremockVersion = "3.13.2"
	cannedReply     = `{"id":"7897e18f-19bc-44eb-9149-e95e9ffc5d27",` +
		`"success":[{"id":"20191107080336-47f09d97-9a46-4215-bdb7-de68eca1c436",` +
		`"address":"bob@example.com"}],"failure":{}}`
)

// contender is a server to be measured.
type contender struct {
	name    string
	command func(port int) *exec.Cmd
	qas     bool

	starts, sends, validations []float64
	idleMB, peakMB             float64
	requests                   int
}

// with is c with more arguments.
func (c *contender) with(name string, args ...string) *contender {
	return &contender{name: name, command: func(port int) *exec.Cmd {
		cmd := c.command(port)
		cmd.Args = append(cmd.Args, args...)
		return cmd
	}}
}

func main() {
	log.SetFlags(0)
	rounds := flag.Int("rounds", 3, "how often each server is loaded, in turn")
	duration := flag.Duration("duration", 15*time.Second, "of one load")
	withWireMock := flag.Bool("wiremock", true, "measure WireMock too")
	only := flag.String("only", "", "one part: webhooks, plain, rules, memory, features, explore or persist")
	flag.Parse()
	dir := must(os.MkdirTemp("", "mockmail-bench-"))
	defer os.RemoveAll(dir)

	bare, ours := floor(dir), mockmail(dir)
	wanted := func(part string) bool { return *only == "" || *only == part }
	if wanted("webhooks") {
		r := newReceiver()
		contenders := []*contender{bare, hooked(ours, r)}
		if *withWireMock {
			contenders = append(contenders, wiremock(dir, r.url))
		}
		measureWebhooks(dir, r, contenders, *rounds, 2**duration)
		measureSlowReceiver(dir, ours, *duration)
	}
	if wanted("plain") {
		contenders := []*contender{bare, ours}
		timeStarts(501, contenders...)
		if *withWireMock {
			contenders = append(contenders, wiremock(dir, ""))
			timeStarts(11, contenders[2])
		}
		load(dir, contenders, *rounds, *duration)
		printLoads(contenders)
	}
	if wanted("rules") {
		measureRules(dir, ours, *rounds, *duration)
	}
	if wanted("memory") {
		measureMemory(ours)
	}
	if wanted("features") {
		measureSandboxes(ours)
		measureRun(dir)
		measureBatch(ours)
	}
	if wanted("persist") {
		measurePersist(dir, ours, *rounds, 2**duration)
	}
	if wanted("explore") {
		measureExplore(dir)
	}
}

func printLoads(contenders []*contender) {
	fmt.Println("\n| Server | First reply | Times the floor | Sends/s | Of the floor | QAS validations/s " +
		"| Of the floor | Memory, idle | Peak | Sends made |\n|---|---|---|---|---|---|---|---|---|---|")
	for _, c := range contenders {
		validations := "| "
		if c.qas {
			validations = fmt.Sprintf("%.0f | %.2f",
				median(c.validations), median(c.validations)/median(contenders[0].validations))
		}
		fmt.Printf("| %s | %.1f ms | %.2f | %.0f | %.2f | %s | %.0f MB | %.0f MB | %d |\n",
			c.name, median(c.starts), median(c.starts)/median(contenders[0].starts),
			median(c.sends), median(c.sends)/median(contenders[0].sends), validations, c.idleMB, c.peakMB, c.requests)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func run(words ...string) string {
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	return string(must(cmd.Output()))
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// build returns a function that picks one of several copies of a program. One
// copy can start half a millisecond sooner than another, by where it lies in memory.
func build(dir, pkg string) func() string {
	copies := []string{filepath.Join(dir, filepath.Base(pkg))}
	run("go", "build", "-o", copies[0], pkg)
	for i := 1; i < 10; i++ {
		copies = append(copies, copies[0]+strconv.Itoa(i))
		run("cp", copies[0], copies[i])
	}
	run("sync")
	return func() string { return copies[rand.N(len(copies))] }
}

func floor(dir string) *contender {
	binary := build(dir, "./bench/floor")
	return &contender{name: "bare net/http", qas: true, command: func(port int) *exec.Cmd {
		return exec.Command(binary(), "127.0.0.1:"+strconv.Itoa(port), cannedReply)
	}}
}

// mockmail has an empty state folder at each start, and its journal and lifecycles on.
func mockmail(dir string) *contender {
	binary := build(dir, "./cmd/mockmail")
	return &contender{name: "mockmail", qas: true, command: func(port int) *exec.Cmd {
		return exec.Command(binary(), "--quiet", "--state-dir",
			must(os.MkdirTemp(dir, "state")), "--http-port", strconv.Itoa(port),
			"--https-port", "0", "--sftp-port", "0", "--smtp-port", "0")
	}}
}

// wiremock has one stub and its default settings. Bounding its journal, as
// mockmail's is bounded, would make it several times slower. With a URL, the stub posts a webhook there.
func wiremock(dir, hookURL string) *contender {
	run("npm", "install", "--silent", "--ignore-scripts", "--no-audit",
		"--no-fund", "--prefix", dir, "wiremock@"+wiremockVersion)
	jar := must(filepath.Glob(filepath.Join(dir, "node_modules", "wiremock", "build", "*.jar")))[0]
	listeners, root := "", must(os.MkdirTemp(dir, "wiremock"))
	if hookURL != "" {
		listeners = fmt.Sprintf(`{"name":"webhook","parameters":{"method":"POST","url":%q,"body":%q}}`,
			hookURL, cannedReply)
	}
	write(filepath.Join(root, "mappings", "send.json"), fmt.Sprintf(
		`{"request":{"method":"POST","url":"/v1/messages"},"response":{"status":200,`+
			`"headers":{"Content-Type":"application/json"},"body":%q},"serveEventListeners":[%s]}`,
		cannedReply, listeners))
	return &contender{name: "WireMock " + wiremockVersion, command: func(port int) *exec.Cmd {
		return exec.Command("java", "-jar", jar, "--bind-address", "127.0.0.1",
			"--port", strconv.Itoa(port), "--root-dir", root, "--disable-banner")
	}}
}

func write(path, content string) string {
	must(0, os.MkdirAll(filepath.Dir(path), 0o700))
	must(0, os.WriteFile(path, []byte(content), 0o600))
	return path
}
