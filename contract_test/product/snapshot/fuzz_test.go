package snapshot_test

import (
	"fmt"
	"maps"
	"math"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// useAll reads everything in a sandbox, calls each vendor, and lets all that is due happen.
func useAll(r *rig.Rig) {
	for _, path := range []string{
		"/scenario.yaml", "/digest", "/verdict", "/requests", "/requests/1", "/callbacks", "/findings?severity=all",
		"/faults", "/mailboxes", "/qas/files", "/everest/timelines", "/everest/discards", "/everest/quality",
	} {
		_, _ = r.Try("GET", "/_mockmail/v1/sandboxes/"+r.ID()+path, "")
	}
	for _, id := range r.Get("/messages").Each("items", "id") {
		_, _ = r.Try("GET", "/_mockmail/v1/sandboxes/"+r.ID()+"/messages/"+url.PathEscape(id), "")
	}
	r.Control("DELETE", "/faults", "").OK(204) // one might hang
	_, _ = r.Try("GET", "/v1/events", "", "x-api-key", r.Login.SurenotifyKey)
	_, _ = r.Try("GET", "/srv/jlist/"+url.PathEscape(r.Login.EevidKey)+"/19700101/21991231/full", "")
	_, _ = r.Try("POST", "/webhooks/"+r.Login.EverestKey, `[{"event":"delivered","messageId":"m1"}]`)
	_, _ = r.Try("POST", "/_mockmail/v1/sandboxes/"+r.ID()+"/clock/advance", `{"by":"40d"}`)
}

// survives holds a snapshot to this: it is refused, or it is a sandbox in which nothing panics,
// and that can be saved and restored again. Its callbacks stay held.
func survives(r *rig.Rig, snapshot string) {
	got := rig.Must(r.Try("POST", "/_mockmail/v1/sandboxes?hold=true", snapshot, "Content-Type", "application/zip"))
	if got.Status != 201 {
		rig.Equal(r.T, got.Status == 400 || got.Status == 413, true)
		rig.Lacks(r.T, got.Body, "runtime error")
		return
	}
	box := r.For(got)
	defer box.Control("DELETE", "", "")
	useAll(box)
	for _, each := range []*rig.Rig{r, box} {
		rig.Lacks(r.T, rig.Must(each.Try("GET", "/_mockmail/v1/sandboxes/"+each.ID()+"/findings", "")).Body, "panic: ")
	}
	again := rig.Must(r.Try("POST", "/_mockmail/v1/sandboxes", box.Snapshot(), "Content-Type", "application/zip"))
	r.For(again.OK(201)).Control("DELETE", "", "").OK(204)
}

func fuzzed(f *testing.F) (server *mockmail.Server, files map[string]string, names []string) {
	server = rig.Must(mockmail.Start(mockmail.Options{StateDir: filepath.Join(rig.Scratch, "state")}))
	f.Cleanup(func() { _ = server.Close() })
	files = rig.Unzip(stored())
	return server, files, slices.Sorted(maps.Keys(files))
}

// FuzzSnapshotBytes puts other bytes into one file of a snapshot, or in place of all of it.
func FuzzSnapshotBytes(f *testing.F) {
	server, files, names := fuzzed(f)
	for i, name := range names {
		f.Add(uint8(i), []byte(files[name]))
	}
	f.Add(uint8(len(names)), []byte(stored()))
	f.Fuzz(func(t *testing.T, which uint8, content []byte) {
		snapshot := string(content)
		if int(which) < len(names) {
			snapshot = with(names[which], snapshot)
		}
		survives(rig.Attach(t, server), snapshot)
	})
}

// oddValues are what FuzzSnapshotValue puts in place of a value.
var oddValues = []any{
	nil, 0, 2, -1, int64(math.MaxInt64), true, "", "\xff\r\n", "0001-01-01T00:00:01Z", "8999-12-31T23:59:59Z",
	[]byte{}, []any{}, []any{nil}, map[string]any{}, math.NaN(),
}

// FuzzSnapshotValue changes one value and keeps the rest well-formed, and so gets past the decoder far more often.
func FuzzSnapshotValue(f *testing.F) {
	server, files, names := fuzzed(f)
	names = slices.DeleteFunc(names, func(name string) bool { return !strings.HasSuffix(name, ".cbor") })
	for i := range names {
		f.Add(uint8(i), uint16(i), uint8(i))
	}
	f.Fuzz(func(t *testing.T, which uint8, nth uint16, odd uint8) {
		name := names[int(which)%len(names)]
		content, _ := change(files[name], int(nth), oddValues[int(odd)%len(oddValues)])
		survives(rig.Attach(t, server), with(name, content))
	})
}

// change replaces the nth value of a part, counting those within others too, and says how many there are.
func change(part string, nth int, odd any) (changed string, count int) {
	var visit func(value any) any
	visit = func(value any) any {
		count++
		if count-1 == nth {
			return odd
		}
		switch value := value.(type) {
		case []any:
			for i := range value {
				value[i] = visit(value[i])
			}
		case map[any]any:
			byText := func(a, b any) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) }
			for _, key := range slices.SortedFunc(maps.Keys(value), byText) {
				value[key] = visit(value[key])
			}
		}
		return value
	}
	decoder := rig.Must(cbor.DecOptions{UTF8: cbor.UTF8DecodeInvalid}.DecMode()).NewDecoder(strings.NewReader(part))
	for value := new(any); decoder.Decode(value) == nil; value = new(any) {
		changed += string(rig.Must(cbor.Marshal(visit(*value))))
	}
	return changed, count
}
