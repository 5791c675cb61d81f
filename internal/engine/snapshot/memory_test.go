package snapshot

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/limits"
)

// zipOf takes names and contents in turn.
func zipOf(method uint16, namesAndContents ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i := 0; i < len(namesAndContents); i += 2 {
		content := must(w.CreateHeader(&zip.FileHeader{Name: namesAndContents[i], Method: method}))
		must(io.WriteString(content, namesAndContents[i+1]))
	}
	_ = w.Close() // into memory
	return packed.String()
}

const oneSandbox = `{"format":1,"sandboxes":[{"folder":"1"}]}`

func withPart(method uint16, part string) string {
	return zipOf(method, firstPart, part, manifestName, oneSandbox)
}

func cborText(size int) string {
	return string(binary.BigEndian.AppendUint32([]byte{0x7a}, uint32(size))) + strings.Repeat("a", size)
}

// readAll keeps every value, as a restore does.
func readAll(file string, l limits.Limits) error {
	reader, err := Search{Limits: l}.InZip(strings.NewReader(file), int64(len(file)))
	if err != nil {
		return err
	}
	var kept []*string
	return Each(must(reader.Choose(""))[0], "sandbox", func(value *string) error {
		kept = append(kept, value)
		return nil
	})
}

func TestWhatDoesNotFitIntoTheBudgetIsRefusedWithinIt(t *testing.T) {
	const large = 70 * limits.MiB
	l := limits.Limits{Memory: budget.Least}.WithDefaults()
	oneValue := withPart(zip.Deflate, cborText(large))
	lying := []byte(oneValue)
	binary.LittleEndian.PutUint32(lying[strings.Index(oneValue, "PK\x01\x02")+24:], 1000)
	var emptyFiles []string
	for i := range 70_000 {
		emptyFiles = append(emptyFiles, strconv.Itoa(i), "")
	}
	manifestOf := func(entries int) string {
		return zipOf(zip.Deflate, manifestName, `{"format":1,"sandboxes":[`+strings.Repeat("{},", entries)+"{}]}")
	}
	for name, c := range map[string]struct {
		file string
		want error
	}{
		"one value":            {oneValue, ErrTooLarge},
		"one that fits once":   {withPart(zip.Deflate, cborText(20*limits.MiB)), ErrTooLarge},
		"many values":          {withPart(zip.Deflate, strings.Repeat(cborText(1024), large/1024)), ErrTooLarge},
		"a size that lies":     {string(lying), ErrDamaged},
		"a long manifest":      {manifestOf(8 * limits.MiB), ErrTooLarge},
		"a crowded manifest":   {manifestOf(limits.MiB), ErrDamaged},
		"a long directory":     {zipOf(zip.Store, emptyFiles...), ErrTooLarge},
		"a value inside a zip": {zipOf(zip.Deflate, "a.zip", oneValue), ErrTooLarge},
		"a large zip in a zip": {zipOf(zip.Deflate, "a.zip", withPart(zip.Store, cborText(large))), ErrTooLarge},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := readAll(c.file, l)
		runtime.ReadMemStats(&after)
		if !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		if allocated := int64(after.TotalAlloc - before.TotalAlloc); allocated > budget.HeapLimit(l.Memory) {
			t.Errorf("%s: it has allocated %d bytes", name, allocated)
		}
	}
	if err := readAll(withPart(zip.Deflate, cborText(10*limits.MiB)), l); err != nil {
		t.Errorf("a value that fits is refused: %v", err)
	}
}

func TestEmptyElementsCountAtTheSizeThatTheyHaveInMemory(t *testing.T) {
	list := func(n int, element string) string {
		return string(binary.BigEndian.AppendUint32([]byte{0x9a}, uint32(n))) + strings.Repeat(element, n)
	}
	const emptyMap = "\xa0"
	l := limits.Limits{Memory: budget.Least}.WithDefaults()
	for name, c := range map[string]struct {
		part string
		want error
	}{
		"in one value":   {list(3, list(300_000, emptyMap)), ErrTooLarge},
		"in many values": {strings.Repeat(list(1, list(1000, emptyMap)), 1000), ErrTooLarge},
		"a few":          {strings.Repeat(list(1, list(1000, emptyMap)), 10), nil},
		"not empty":      {strings.Repeat(list(1, list(10, "\xa1\x64Text"+cborText(150))), 8000), nil},
	} {
		type element struct {
			Text  string
			Other [30]int64
		}
		file := withPart(zip.Deflate, c.part)
		source := must(must(NewReader(strings.NewReader(file), int64(len(file)), l)).Choose(""))[0]
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := Each(source, "sandbox", func(*[][]element) error { return nil })
		runtime.ReadMemStats(&after)
		if !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		allocated := int64(after.TotalAlloc - before.TotalAlloc)
		if err != nil && allocated > budget.HeapLimit(l.Memory) {
			t.Errorf("%s: it has allocated %d bytes", name, allocated)
		}
	}
}

func TestAStreamIsReadNoFurtherThanTheLimits(t *testing.T) {
	endless := strings.NewReader(strings.Repeat("a", 30*limits.MiB))
	for flag, l := range map[string]limits.Limits{
		"--max-memory": {Memory: budget.Least}, "--max-snapshot": {SnapshotBytes: limits.MiB},
	} {
		_, err := Search{Limits: l.WithDefaults()}.InStream(endless)
		if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), flag) || endless.Len() == 0 {
			t.Errorf("got %v with %d bytes unread, want a refusal that names %s", err, endless.Len(), flag)
		}
	}
}
