package snapshot_test

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"compress/gzip"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

type tree = map[string]string

// ofTwoSandboxes is a snapshot whose sandboxes are labelled first and second, and have a mail each.
func ofTwoSandboxes(t *testing.T) string {
	r, files := rig.Another(t, ""), tree{}
	for folder, to := range map[string]string{"1/": "jo@example.com", "2/": "al@example.com"} {
		box := r.Sandbox("")
		box.Send(to)
		for name, content := range rig.Unzip(box.Snapshot()) {
			files[strings.Replace(name, "1/", folder, 1)] = content
		}
	}
	files["manifest.json"] = `{"format":1,"sandboxes":[{"folder":"1","label":"first"},{"folder":"2","label":"second"}]}`
	return rig.Zip(files)
}

// unpackedIn has a snapshot's files, each with a prefix, and with the prefix's kind of slash.
func unpackedIn(prefix, snapshot string) tree {
	files := tree{}
	for name, content := range rig.Unzip(snapshot) {
		if strings.HasSuffix(prefix, `\`) {
			name = strings.ReplaceAll(name, "/", `\`)
		}
		files[prefix+name] = content
	}
	return files
}

// amongOthers adds what else an artifact has.
func amongOthers(files tree) tree {
	all := tree{
		"junit.xml": "<testsuites/>", "logs/app.log": "started", ".DS_Store": "\x00", "__MACOSX/._mail.zip": "\x00\x05",
		"site/manifest.json": `{"name":"shop"}`, "trace.zip": rig.Zip(tree{"manifest.json": "{}"}),
		"cut.zip": "PK\x03\x04",
	}
	maps.Copy(all, files)
	return all
}

func compressed(files tree) string {
	var packed strings.Builder
	w := zip.NewWriter(&packed)
	for name, content := range files {
		rig.Must(io.WriteString(rig.Must(w.Create(name)), content))
	}
	_ = w.Close() // into memory
	return packed.String()
}

func onDisk(t *testing.T, files tree) string {
	top := t.TempDir()
	for name, content := range files {
		rig.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(top, name)), 0o700))
		rig.WriteFile(t, filepath.Join(top, name), content)
	}
	return top
}

// whatOpens is the line of mockmail open --json.
func whatOpens(t *testing.T, stdin string, args ...string) rig.Reply {
	t.Helper()
	cmd := rig.Command(t, append([]string{"open", "--json"}, args...)...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), os.Stderr
	out := bufio.NewReader(rig.Must(cmd.StdoutPipe()))
	rig.NoError(t, cmd.Start())
	line, err := out.ReadString('\n')
	_, _ = cmd.Process.Kill(), cmd.Wait()
	rig.NoError(t, err)
	return rig.Reply{T: t, Body: line}
}

func restoring(r *rig.Rig, code int, args ...string) string {
	r.T.Helper()
	return rig.Exits(r.T, rig.Command(r.T, append([]string{"restore", "--json", "--url", r.URL}, args...)...), code)
}

const bothSandboxes = `{"sandboxes":[{"label":"first","messages":1},{"label":"second","messages":1}]}`

func TestASnapshotOpensInEachZipThatCIMakesOfIt(t *testing.T) {
	r, snapshot := rig.Start(t, ""), ofTwoSandboxes(t)
	inZip := compressed(tree{"mail.zip": snapshot})
	for name, file := range map[string]string{
		"in a zip":             inZip,
		"stored in a zip":      rig.Zip(tree{"mail.zip": snapshot}),
		"in two zips":          compressed(tree{"artifact.ZIP": inZip}),
		"with no ending":       compressed(tree{"out/mail": snapshot, "junit.xml": ""}),
		"from a parent folder": compressed(tree{"../mail.zip": snapshot}),
		"among other files":    compressed(amongOthers(tree{"results/mail.zip": snapshot})),
		"unpacked among them":  compressed(amongOthers(unpackedIn("", snapshot))),
		"in a folder":          compressed(amongOthers(unpackedIn("results/mail/", snapshot))),
		"in a code page":       compressed(unpackedIn("r\x82sultats 12:00/", snapshot)),
		"with a dot":           compressed(unpackedIn("./", snapshot)),
		"with backslashes":     compressed(unpackedIn(`.\`, snapshot)),
		"in a Windows folder":  compressed(unpackedIn(`results\mail\`, snapshot)),
	} {
		t.Run(name, func(t *testing.T) {
			r := r.In(t)
			rig.Equal(t, len(r.TryRestore("", file).OK(201).Has(`{"label":"first"}`).Each("others", "")), 1)
			r.Restore("only=second", file).Get("/messages").Lists("items", "to", "al@example.com")
			path := rig.WriteFile(t, filepath.Join(t.TempDir(), "artifact.zip"), file)
			whatOpens(t, "", path).Has(bothSandboxes)
			rig.Contains(t, restoring(r, 0, path), `"label":"first"`)
		})
	}
	whatOpens(t, inZip, "-").Has(bothSandboxes)
}

func TestASnapshotOpensFromAFolder(t *testing.T) {
	r, snapshot := rig.Start(t, ""), ofTwoSandboxes(t)
	unpacked := onDisk(t, unpackedIn("", snapshot))
	for _, path := range []string{
		unpacked,
		filepath.Join(unpacked, "manifest.json"),
		onDisk(t, amongOthers(unpackedIn("results/mail/", snapshot))),
		onDisk(t, amongOthers(tree{"mail.zip": snapshot})),
		onDisk(t, tree{"artifact.zip": compressed(tree{"mail.zip": snapshot})}),
	} {
		whatOpens(t, "", path).Has(bothSandboxes)
		rig.Contains(t, restoring(r, 0, "--only=second", path), `"label":"second"`, `"messages":1`)
	}
}

func TestALinkInAnUnpackedSnapshotIsNotFollowed(t *testing.T) {
	r := rig.Start(t, "")
	top := onDisk(t, unpackedIn("", r.Snapshot()))
	layer := filepath.Join(top, "1", "scenario", "1.yaml")
	rig.NoError(t, os.Remove(layer))
	if err := os.Symlink(rig.BaseFile(), layer); err != nil && runtime.GOOS == "windows" {
		t.Skip("this user may make no link")
	}
	rig.Contains(t, restoring(r, 1, top), `"1/scenario/1.yaml": it is missing`)
}

func TestSeveralSnapshotsAreListedAndOneCanBeChosen(t *testing.T) {
	r, snapshot := rig.Start(t, ""), ofTwoSandboxes(t)
	files := unpackedIn("b/", snapshot)
	files["a/mail.zip"], files["c.zip"] = r.Snapshot(), snapshot[:len(snapshot)/2]
	const list = `3 snapshots: "a/mail.zip", "b", "c.zip"`
	file := compressed(files)
	refused(r, file, 400, list, "--only")
	rig.Contains(t, r.TryRestore("only=c.zip", file).OK(400).At("detail"), `"c.zip" in it`, "cut short")
	r.TryRestore("only=b", file).OK(201).Has(`{"label":"first"}`)
	for _, path := range []string{onDisk(t, files), rig.WriteFile(t, filepath.Join(t.TempDir(), "a.zip"), file)} {
		rig.Contains(t, rig.Exits(t, rig.Command(t, "open", path), 1), list)
		rig.Contains(t, restoring(r, 1, path), list)
		whatOpens(t, "", "--only=b", path).Has(bothSandboxes)
		rig.Contains(t, restoring(r, 0, "--only=a/mail.zip", path), `"messages":0`)
	}
}

func TestWhatIsNoSnapshotIsCalledWhatItIs(t *testing.T) {
	r := rig.Start(t, "")
	snapshot := r.Snapshot()
	var tarred, zipped strings.Builder
	tarWriter, gzipWriter := tar.NewWriter(&tarred), gzip.NewWriter(&zipped)
	rig.NoError(t, tarWriter.WriteHeader(&tar.Header{Name: "mail.zip", Size: int64(len(snapshot))}))
	rig.Must(io.WriteString(tarWriter, snapshot))
	rig.NoError(t, tarWriter.Close())
	rig.Must(io.WriteString(gzipWriter, tarred.String()))
	rig.NoError(t, gzipWriter.Close())
	const login = "\n<!DOCTYPE html><title>Sign in</title>"
	withPassword := []byte(compressed(tree{"mail.zip": snapshot}))
	withPassword[strings.LastIndex(string(withPassword), "PK\x01\x02")+8] |= 1
	deep := snapshot
	for range 5 {
		deep = rig.Zip(tree{"a.zip": deep})
	}
	for cause, file := range map[string]string{
		"it is empty":                              "",
		"an HTML page, such as a login page":       login,
		`"mail.zip" in it: the snapshot is no zip`: compressed(tree{"mail.zip": login}),
		`text, which starts with "{\"message\"`:    `{"message":"Bad credentials"}`,
		"a tar archive; unpack it":                 tarred.String(),
		".tar.gz archive; unpack it":               zipped.String(),
		`"a.tgz" in it`:                            compressed(tree{"a.tgz": zipped.String()}),
		"PowerShell":                               "\xff\xfeP\x00K\x00\x03\x00\x04\x00",
		"has a password":                           string(withPassword),
		`2 files: "app.log", "junit.xml"`:          compressed(tree{"junit.xml": "", "app.log": ""}),
		"inside 4 other zips":                      deep,
		"newer format":                             compressed(tree{"a/manifest.json": `{"format":2,"mockmail":"v9"}`}),
	} {
		refused(r, file, 400, cause)
	}
}

func TestTheBoundOfSizeHoldsThroughEveryWrappingAndSparesOtherFiles(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.SnapshotBytes = 1 << 20 })
	snapshot, padding := r.Snapshot(), strings.Repeat(" ", 2<<20)
	large := unpackedIn("", snapshot)
	large["1/padding"] = padding
	for _, files := range []tree{
		{"mail.zip": compressed(large)}, {"mail.zip": rig.Zip(large)}, unpackedIn("mail/", rig.Zip(large)),
	} {
		refused(r, compressed(files), 413, "expands to over 1 MiB")
	}
	rig.Contains(t, rig.Exits(t, rig.Command(t, "open", "--max-snapshot=1MiB", onDisk(t, large)), 1), "over 1 MiB")
	r.Restore("", compressed(tree{"mail.zip": snapshot, "app.log": padding, "a.zip": rig.Zip(tree{"a": padding})}))
}

func TestOpenDropsNothingToMakeSandboxesFitTogether(t *testing.T) {
	r := rig.Start(t, "")
	for range 8 {
		r.SendJSON(rig.SendBody(
			`"recipients":[{"address":"a@example.com"}],"content":"` + strings.Repeat("x", 900_000) + `"`))
	}
	files := unpackedIn("", r.Snapshot())
	for name, content := range maps.Clone(files) {
		files[strings.Replace(name, "1/", "2/", 1)] = content
	}
	files["manifest.json"] = `{"format":1,"sandboxes":[{"folder":"1","label":"a"},{"folder":"2","label":"b"}]}`
	path := onDisk(t, files)
	rig.Contains(t, rig.Exits(t, rig.Command(t, "open", "--max-memory=64MiB", path), 1), "do not fit together")
	whatOpens(t, "", "--max-memory=64MiB", "--only=b", path).Has(`{"sandboxes":[{"messages":8}]}`)
}

func TestASignalEndsAnOpenThatIsStillReading(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such signal")
	}
	cmd := rig.Command(t, "open", "-")
	stdin := rig.Must(cmd.StdinPipe())
	rig.NoError(t, cmd.Start())
	rig.Must(stdin.Write(make([]byte, 4<<20))) // more than a pipe holds, so it is reading
	rig.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	rig.NoError(t, cmd.Wait())
}
