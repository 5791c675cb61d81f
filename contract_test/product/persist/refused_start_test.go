//go:build unix

package persist_test

import (
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// contents has every folder and file under a path, with its bytes.
func contents(t *testing.T, top string) map[string]string {
	found := map[string]string{}
	rig.NoError(t, fs.WalkDir(os.DirFS(top), ".", func(name string, entry fs.DirEntry, err error) error {
		if found[name] = "a folder"; err == nil && !entry.IsDir() {
			found[name] = string(rig.Must(os.ReadFile(filepath.Join(top, name))))
		}
		return err
	}))
	return found
}

// eagerScenario has a history of which some mails are delivered, and reported, as soon as the clock runs.
func eagerScenario(rec *rig.Receiver) string {
	return `
vendors: {surenotify: {webhooks: {delivery: "` + rec.URL + `"}}}
clock: {speed: 1000000}
history: [{vendor: surenotify, count: 50, over: 1m}]
mailboxes: [{match: "*", timeline: [{after: 2m, do: deliver}]}]`
}

// folderWithADueCallback has the files of a server whose two sandboxes each have a batch, two mails, and a
// callback that was on its way to the receiver.
func folderWithADueCallback(t *testing.T) (path, secondFile string, rec *rig.Receiver) {
	h := home{t, filepath.Join(t.TempDir(), "data")}
	s := h.serve(onlyAtEnd, "--scenario=frozen")
	arrived := make(chan struct{})
	rec = rig.Listen(t, func(n int, post rig.Reply) int {
		if n <= 2 {
			arrived <- struct{}{}
			<-post.Request.Context().Done()
		}
		return 200
	})
	second := s.SandboxWith("name=frozen", "")
	for _, box := range []*rig.Rig{s.Rig, second} {
		box.Control("PUT", "/qas/files/incoming/list.csv", rig.SmallCSV).OK(201)
		box.Hook(3, rec.URL)
		box.Send("jo@example.com")
		box.Control("PUT", "/clock", `{"frozen":false}`).OK(200)
		<-arrived
	}
	second.Queue("al@example.com")
	s.stop()
	return h.path, second.ID() + ".zip", rec
}

// padded is the snapshot at a path, with so many more bytes among its values.
func padded(path string, bytes int) string {
	files := rig.Unzip(string(rig.Must(os.ReadFile(path))))
	files["1/requests.cbor"] += strings.Repeat("\x00", bytes)
	return rig.Zip(files)
}

func takenPort(t *testing.T) string {
	l := rig.Must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = l.Close() })
	return strconv.Itoa(l.Addr().(*net.TCPAddr).Port)
}

func TestARefusedStartChangesNothingAndSendsNothing(t *testing.T) {
	t.Parallel()
	saved, secondFile, rec := folderWithADueCallback(t)
	starts := map[string]func(top string) (args []string){
		"saved": func(top string) []string {
			rig.NoError(t, os.CopyFS(filepath.Join(top, "data"), os.DirFS(saved)))
			return []string{"serve", "--persist=data", "--scenario=outage"}
		},
		"empty": func(top string) []string {
			rig.NoError(t, os.Mkdir(filepath.Join(top, "data"), 0o700))
			return []string{"serve", "--persist=data", "--scenario-text", eagerScenario(rec)}
		},
		"missing": func(string) []string {
			return []string{"serve", "--persist=new/data", "--state-dir=new/data/keys"}
		},
		"history": func(string) []string { return []string{"serve", "--scenario-text", eagerScenario(rec)} },
		"open":    func(string) []string { return []string{"open", filepath.Join(saved, secondFile)} },
	}
	const serving, all = "saved empty missing history", "saved empty missing history open"
	for _, c := range []struct {
		name, starts, flags, want string
		file, content             string // to write first
	}{
		{name: "no CA", starts: all, flags: "--ca-cert=missing.pem --ca-key=missing.key", want: "missing.pem"},
		{name: "half a CA", starts: all, flags: "--ca-cert=missing.pem", want: "go together"},
		{name: "stored CA", starts: all, flags: "--state-dir=.", file: "ca_with_key.pem", want: "delete it"},
		{name: "callback CA", starts: all, flags: "--callback-ca=missing.pem", want: "--callback-ca"},
		{name: "last port", starts: all, flags: "--smtp-port=" + takenPort(t), want: "cannot serve SMTP"},
		{name: "limit", starts: all, flags: "--max-memory=1MiB", want: "at least 64 MiB"},
		{name: "TLS name", starts: all, flags: "--tls-name=a/b", want: "--tls-name"},
		{name: "scenario", starts: serving, flags: "--scenario=a.yaml", file: "a.yaml", content: "[", want: "a.yaml"},
		{name: "ready file", starts: serving, flags: "--ready-file=missing/ready.json", want: "--ready-file"},
		{name: "ready folder", starts: serving, flags: "--ready-file=tmp", want: "--ready-file"},
		{name: "damaged second", starts: "saved", file: "data/" + secondFile, content: "PK", want: "damaged"},
		{
			name: "huge second", starts: "saved", flags: "--max-memory=64MiB", want: "raise --max-memory",
			file: "data/" + secondFile, content: padded(filepath.Join(saved, secondFile), 30<<20),
		},
		{name: "large second", starts: "saved open", flags: "--max-messages=1", want: "raise --max-messages"},
	} {
		for start := range strings.FieldsSeq(c.starts) {
			t.Run(c.name+"/"+start, func(t *testing.T) {
				cmd := rig.Command(t)
				top := cmd.Dir
				cmd.Args = append(append(cmd.Args, starts[start](top)...), strings.Fields(c.flags)...)
				cmd.Env = append(cmd.Env, "MOCKMAIL_STATE_DIR=state", "TMPDIR="+filepath.Join(top, "tmp"))
				rig.NoError(t, os.Mkdir(filepath.Join(top, "tmp"), 0o700))
				if c.file != "" {
					rig.WriteFile(t, filepath.Join(top, c.file), c.content)
				}
				before := contents(t, top)
				printed := rig.Exits(t, cmd, 1)
				rig.Contains(t, printed, c.want)
				rig.Lacks(t, printed, "Dashboard")
				rig.Equal(t, contents(t, top), before)
				rig.Equal(t, len(rec.Got()), 2)
			})
		}
	}

	// The same starts do send once nothing refuses them.
	s := home{t, saved}.serve(onlyAtEnd, "--scenario=frozen")
	s.Get("/callbacks?state=delivered&wait=1m")
	s.stop()
	s = start(t, rig.Command(t, "--scenario-text", eagerScenario(rec)))
	s.Get("/callbacks?state=delivered&min=50&wait=1m")
	s.stop()
}

func TestASignalDuringTheStartLeavesNoFolder(t *testing.T) {
	h := newHome(t)
	asked := make(chan struct{})
	stalled := rig.Listen(t, func(_ int, get rig.Reply) int {
		close(asked)
		<-get.Request.Context().Done()
		return 200
	})
	cmd := h.command(often, "--scenario", stalled.URL)
	rig.NoError(t, cmd.Start())
	<-asked
	rig.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	rig.NoError(t, cmd.Wait())
	rig.Equal(t, contents(t, filepath.Dir(h.path)), map[string]string{".": "a folder"})
}

func TestAStartOnALockedFolderLeavesTheRunningServersFiles(t *testing.T) {
	h := newHome(t)
	args := []string{"--scenario=frozen", "--ready-file", h.file("ready.json")}
	s := h.serve(onlyAtEnd, args...)
	h.awaitSave(s.Rig, "manifest.json")
	before := contents(t, h.path)
	rig.Contains(t, before["ready.json"], s.URL)
	rig.Contains(t, rig.Exits(t, h.command(often, args...), 1), "another mockmail is using it")
	rig.Equal(t, contents(t, h.path), before)
	s.stop()
}

func TestOfTwoStartsOnANewFolderTheSlowerIsRefused(t *testing.T) {
	h := newHome(t)
	asked, answer := make(chan struct{}), make(chan struct{})
	source := rig.Listen(t, func(int, rig.Reply) int {
		close(asked)
		<-answer
		return 200
	})
	var printed strings.Builder
	slower := h.command(often, "--scenario", source.URL)
	slower.Stderr = &printed
	rig.NoError(t, slower.Start())
	<-asked
	s := h.serve(often)
	s.Send("jo@example.com")
	s.stop()
	before := contents(t, h.path)
	close(answer)
	rig.Fails(t, slower.Wait(), "exit status 1")
	rig.Contains(t, printed.String(), "another mockmail")
	rig.Equal(t, contents(t, h.path), before)
}
