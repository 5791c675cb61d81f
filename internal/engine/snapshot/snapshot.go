// Package snapshot is the file that holds sandboxes: a zip with a manifest and a folder for each.
// docs/snapshots.md describes it. The package knows nothing of what is in a folder.
//
// A part of a folder is a sequence of CBOR values, since JSON would mangle text that is not UTF-8. The names
// in a saved struct's tags are the stored format. A field may be added, and none may change its name or meaning.
package snapshot

import (
	"strings"
	"sync"
	"time"

	"github.com/fxamacker/cbor/v2"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// Format is the version that this release writes, and the newest that it reads.
const Format = 1

// MediaType is a snapshot's.
const MediaType = "application/zip"

const (
	manifestName = "manifest.json"
	partEnding   = ".cbor"
	firstPart    = "1/sandbox" + partEnding // with which a Writer starts
)

// weight is how many times its size a file counts towards a snapshot's. A scenario takes that much once it is read.
func weight(name string) int64 {
	if strings.HasSuffix(name, ".yaml") {
		return limits.ScenarioFactor
	}
	return 1
}

// Manifest is the table of contents.
type Manifest struct {
	Format    int       `json:"format"`
	Mockmail  string    `json:"mockmail"` // the version that wrote it
	SavedAt   time.Time `json:"saved_at"`
	Sandboxes []Entry   `json:"sandboxes"`
}

// Entry describes one sandbox.
type Entry struct {
	Folder string `json:"folder"`
	ID     string `json:"id"`
	Label  string `json:"label,omitempty"`
}

var encoding = sync.OnceValue(func() cbor.EncMode {
	return must(cbor.EncOptions{
		Time: cbor.TimeRFC3339Nano, OmitEmpty: cbor.OmitEmptyGoValue, BinaryMarshaler: cbor.BinaryMarshalerNone,
	}.EncMode())
})

var decoding = sync.OnceValue(func() cbor.DecMode {
	return must(cbor.DecOptions{
		UTF8: cbor.UTF8DecodeInvalid, BinaryUnmarshaler: cbor.BinaryUnmarshalerNone,
		FieldNameMatching: cbor.FieldNameMatchingCaseSensitive,
		IndefLength:       cbor.IndefLengthForbidden, TagsMd: cbor.TagsForbidden,
		// What a request can bring, and what a vendor may add to that.
		MaxArrayElements: 2 * limits.JSONItems, MaxMapPairs: 2 * limits.JSONItems,
	}.DecMode())
})

func must[T any](mode T, err error) T {
	if err != nil {
		panic(err) // a mistake in our own source
	}
	return mode
}
