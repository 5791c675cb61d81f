//go:build unix

package qas_test

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const (
	// nowhere is a folder that not even root can make.
	nowhere = "/dev/null/folder"
	putList = "/qas/files/incoming/list.csv"
)

// spooling is a command that serves with these temporary and state folders.
func spooling(t *testing.T, temp, state string, flags ...string) *exec.Cmd {
	cmd := rig.Command(t, append(flags, "--scenario", rig.BaseFile(), "--state-dir", state)...)
	cmd.Env = append(cmd.Env, "TMPDIR="+temp)
	return cmd
}

func spoolsIn(folder string) []string {
	return rig.Must(filepath.Glob(filepath.Join(folder, "mockmail-spool-*")))
}

// wideList is a file of about so many kilobytes, and its results, which are hardly larger.
func wideList(kilobytes int) (list, results string) {
	note := strings.Repeat("0123456789", 98)
	return "email,note\r\n" + strings.Repeat("a@example.com,"+note+"\r\n", kilobytes),
		`"email","note","result","correction"` + "\r\n" +
			strings.Repeat(`"a@example.com","`+note+`","verified",""`+"\r\n", kilobytes)
}

func TestBatchesAreSpooledInTheStateFolderIfTheTemporaryOneCannotBeWritten(t *testing.T) {
	t.Parallel()
	temp, state := filepath.Join(t.TempDir(), "temp"), t.TempDir()
	rig.NoError(t, os.Mkdir(temp, 0o700))
	p := rig.Serve(t, spooling(t, temp, state))
	rig.Equal(t, p.RoundTrip(rig.SmallCSV), rig.SmallResult)
	rig.Equal(t, []int{len(spoolsIn(temp)), len(spoolsIn(state))}, []int{1, 0})

	rig.NoError(t, os.RemoveAll(temp))
	rig.Equal(t, p.RoundTrip(rig.SmallCSV), rig.SmallResult)
	rig.Equal(t, len(spoolsIn(state)), 1)
	p.Stop(syscall.SIGTERM)
	rig.Equal(t, len(spoolsIn(state)), 0)
}

func TestBatchesAreSpooledInMemoryIfNoFolderCanBeWritten(t *testing.T) {
	t.Parallel()
	p := rig.Serve(t, spooling(t, nowhere, nowhere))
	list, results := wideList(100)
	b := p.SFTP()
	f := rig.Must(b.Create("incoming/list.csv"))
	rig.Must(f.WriteAt([]byte(list[10_000:]), 10_000))
	rig.Equal(t, p.Get(putList).Body == strings.Repeat("\x00", 10_000)+list[10_000:], true)
	rig.Must(f.WriteAt([]byte(list[:10_000]), 0))
	rig.NoError(t, f.Close())
	p.Advance("2s")
	rig.Equal(t, p.Get("/qas/files/outgoing/list.csv").Body == results, true)

	download := rig.Must(b.Open("outgoing/list.csv"))
	rig.NoError(t, b.Remove("outgoing/list.csv"))
	rig.Equal(t, string(rig.Must(io.ReadAll(download))) == results, true)
	p.NoFindings()
	p.Stop(syscall.SIGTERM)
}

func TestTheMemoryOfABatchIsGivenBackHoweverItGoes(t *testing.T) {
	t.Parallel()
	p := rig.Serve(t, spooling(t, nowhere, nowhere, "--max-memory", "64MiB"))
	list, _ := wideList(3000) // with its results, it takes three quarters of the room
	put := func(r *rig.Rig) { r.Control("PUT", putList, list).OK(201) }
	remove := func(r *rig.Rig) { r.Control("DELETE", putList, "").OK(204) }
	for way, play := range map[string]func(r *rig.Rig){
		"deleted": func(r *rig.Rig) { put(r); remove(r) },
		"reset":   func(r *rig.Rig) { put(r); r.Control("POST", "/reset", "").OK(200) },
		"expired": func(r *rig.Rig) { put(r); r.Advance("721h") },
		"replaced": func(r *rig.Rig) {
			put(r)
			r.Control("PUT", putList, rig.SmallCSV).OK(201)
		},
		"rejected": func(r *rig.Rig) { r.Control("PUT", putList, list+"ragged\r\n").OK(422) },
		"downloaded": func(r *rig.Rig) {
			put(r)
			r.Get(putList)
			rig.Must(r.SFTP().Read("incoming/list.csv"))
			remove(r)
		},
		"withdrawn": func(r *rig.Rig) {
			f := rig.Must(r.SFTP().Create("incoming/list.csv"))
			rig.Must(f.Write([]byte(list)))
			r.Control("POST", "/reset", "").OK(200)
			rig.Fails(r.T, f.Close())
		},
		"short of rows": func(r *rig.Rig) {
			r.AddFault("{vendor: qas, sftp: missing-rows}")
			put(r)
			remove(r)
		},
		"too large": func(r *rig.Rig) {
			twice, _ := wideList(6000) // only its results do not fit
			rig.Contains(r.T, r.Control("PUT", putList, twice).OK(507).Body, "no room", "--max-memory", "TMPDIR")
			rig.Fails(r.T, r.SFTP().Put("incoming/list.csv", twice+twice), "no room", "--max-memory")
			r.Get("/findings").Lists("items", "code", "qas-spool-full qas-spool-full")
		},
	} {
		t.Run(way, func(t *testing.T) {
			play(p.In(t).Sandbox(""))
			next := p.In(t).Sandbox("")
			put(next)
			next.Control("DELETE", "", "").OK(204)
		})
	}
	p.Stop(syscall.SIGTERM)
}

func TestBatchesInMemoryAreBoundedWithoutABudget(t *testing.T) {
	t.Parallel()
	p := rig.Serve(t, spooling(t, nowhere, nowhere, "--max-memory", "0"))
	rig.Contains(t, p.Control("PUT", putList, strings.Repeat("x", 256<<20)).OK(507).Body, "256 MiB")
	p.Control("PUT", putList, rig.SmallCSV).OK(201)
	p.Stop(syscall.SIGTERM)
}

func TestAnUploadIsToldThatTheDiskTakesNoMore(t *testing.T) {
	t.Parallel()
	cmd := spooling(t, t.TempDir(), t.TempDir())
	cmd.Path = rig.Must(exec.LookPath("sh"))
	cmd.Args = append([]string{"sh", "-c", `ulimit -f 100 && exec "$@"`, "sh"}, cmd.Args...)
	p := rig.Serve(t, cmd)
	large, _ := wideList(200)
	withLargeResults := "email\r\n" + strings.Repeat("a\r\n", 10_000)
	for _, list := range []string{large, withLargeResults} {
		rig.Contains(t, p.Control("PUT", putList, list).OK(507).Body, "no room for the file on its disk", "too large")
		rig.Fails(t, p.SFTP().Put("incoming/list.csv", list), "no room for the file on its disk", "too large")
	}
	p.Get("/findings").Lists("items", "code", strings.TrimSpace(strings.Repeat("qas-spool-full ", 4)))
	p.SFTP().Holds("|")
	rig.Equal(t, p.RoundTrip(rig.SmallCSV), rig.SmallResult)
	p.Stop(syscall.SIGTERM)
}

func TestOnlyTheSpoolsOfKilledServersAreSwept(t *testing.T) {
	t.Parallel()
	temp, state := t.TempDir(), t.TempDir()
	withFile := func(temp string) *rig.Process {
		p := rig.Serve(t, spooling(t, temp, state))
		p.Control("PUT", putList, rig.SmallCSV).OK(201)
		return p
	}
	live := withFile(temp)
	unrelated := filepath.Join(temp, "mockmail-notes")
	rig.NoError(t, os.Mkdir(unrelated, 0o700))
	for _, killed := range []*rig.Process{withFile(temp), withFile(nowhere)} {
		rig.NoError(t, killed.Cmd.Process.Kill())
		rig.Fails(t, killed.Cmd.Wait(), "killed")
	}
	rig.Equal(t, []int{len(spoolsIn(temp)), len(spoolsIn(state))}, []int{2, 1})

	withFile(temp).Stop(syscall.SIGTERM)
	rig.Equal(t, []int{len(spoolsIn(temp)), len(spoolsIn(state))}, []int{1, 0})
	rig.Equal(t, live.Get(putList).Body, rig.SmallCSV)
	rig.Must(os.Stat(unrelated))
	live.Stop(syscall.SIGTERM)
}

func TestARejectionQuotesOnlyTheStartOfALongColumnName(t *testing.T) {
	r := rig.Start(t, "")
	r.Control("PUT", putList, "email,result"+strings.Repeat(" ", 50_000)+"\r\n").OK(422)
	rig.Equal(t, len(r.Get("/qas/files").Body) < 1000, true)
}
