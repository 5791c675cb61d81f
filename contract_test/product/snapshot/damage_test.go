package snapshot_test

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func edited(edit func(files map[string]string)) string {
	files := rig.Unzip(stored())
	edit(files)
	return rig.Zip(files)
}

func with(name, content string) string {
	return edited(func(files map[string]string) { files[name] = content })
}

func replaced(name, from, to string) string {
	return edited(func(files map[string]string) { files[name] = strings.Replace(files[name], from, to, 1) })
}

func refused(r *rig.Rig, snapshot string, status int, cause ...string) {
	r.T.Helper()
	rig.Contains(r.T, r.TryRestore("", snapshot).OK(status).At("detail"), cause...)
	r.Do("GET", "/_mockmail/v1/sandboxes", "").Has(`{"total":1}`)
}

func TestADamagedSnapshotIsRefusedWithItsCause(t *testing.T) {
	r, whole := rig.Start(t, ""), stored()
	plain := edited(func(map[string]string) {}) // not compressed, so that a text in it can be found
	for cause, snapshot := range map[string]string{
		"no zip file":                    "",
		"cut short":                      whole[:len(whole)/2],
		`"manifest.json": it is missing`: rig.Zip(map[string]string{"a.txt": "a"}),
		"manifest.json: invalid":         with("manifest.json", "format: 1"),
		"names no format":                with("manifest.json", "{}"),
		"has no sandbox":                 with("manifest.json", `{"format":1}`),
		`folder "1" twice`: with("manifest.json",
			`{"format":1,"sandboxes":[{"folder":"1"},{"folder":"1"}]}`),
		`"2/sandbox.cbor": it is missing`: with("manifest.json",
			`{"format":1,"sandboxes":[{"folder":"1"},{"folder":"2"}]}`),
		"checksum error":                  strings.Replace(plain, "Welcome, Jo", "Welcome, Al", 1),
		"1/scenario/1.yaml":               with("1/scenario/1.yaml", "faults: ["),
		"lacks the mail":                  with("1/vendors/surenotify/mails.cbor", ""),
		"messages.cbor\": unexpected EOF": edited(func(f map[string]string) { f["1/messages.cbor"] += "\x85" }),
		"no vendor":                       replaced("1/messages.cbor", "esp247", "esp248"),
		"every":                           replaced("1/faults/rules.cbor", `"every":2`, `"every":0`),
		"no plain name":                   replaced("1/vendors/qas/files.cbor", "done.csv", "../a.csv"),
	} {
		refused(r, snapshot, 400, cause)
	}
}

func TestANewerFormatIsRefusedWhateverElseHasChanged(t *testing.T) {
	refused(rig.Start(t, ""),
		rig.Zip(map[string]string{"manifest.json": `{"format":2,"mockmail":"v9.0.0","sandboxes":3}`}),
		400, "newer format", `"v9.0.0" wrote format 2`, "upgrade")
}

func TestNoNameInASnapshotCanLeaveItsFolder(t *testing.T) {
	r := rig.Start(t, "")
	for _, name := range []string{"../a", "/etc/a", "1/../../a", `..\a`, "C:/a"} {
		refused(r, with(name, "a"), 400, "leaves its folder")
	}
	id := r.TryRestore("credentials=keep&hold=true",
		replaced("manifest.json", `"id": "`, `"id": "../`)).OK(201).At("id")
	rig.Lacks(t, id, "/")
}

func TestASnapshotThatExpandsPastTheLimitIsRefused(t *testing.T) {
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.SnapshotBytes = 1 << 20 })
	refused(r, strings.Repeat(" ", 1<<20+1), 413, "over 1 MiB")

	bomb := func(declared uint64) string {
		var packed, archive bytes.Buffer
		inner := zip.NewWriter(&packed)
		rig.Must(rig.Must(inner.Create("manifest.json")).Write(bytes.Repeat([]byte(" "), 20<<20)))
		rig.NoError(t, inner.Close())
		f := rig.Must(zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))).File[0]
		f.UncompressedSize64 = declared
		outer := zip.NewWriter(&archive)
		rig.Must(io.Copy(rig.Must(outer.CreateRaw(&f.FileHeader)), rig.Must(f.OpenRaw())))
		rig.NoError(t, outer.Close())
		return archive.String()
	}
	refused(r, bomb(20<<20), 413, "expands to over 1 MiB", "--max-snapshot")
	refused(r, with("1/scenario/1.yaml", strings.Repeat("#", 1<<17)), 413, "expands to over 1 MiB")
	refused(r, bomb(100), 400, "not a valid zip file") // it lies about its size
}

func TestASnapshotNeedsRoomWithinTheBudgetOfMemory(t *testing.T) {
	snapshot := with("1/padding.cbor", strings.Repeat(" ", 8<<20))
	refused(rig.Start(t, "", func(o *mockmail.Options) { o.Limits.Memory = 64 << 20 }), snapshot, 507, "--max-memory")
}
