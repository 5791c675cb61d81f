// Package limits holds the bounds that keep a long-running server small.
// docs/limits.md describes each of them.
package limits

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/mockmail/mockmail/internal/base/budget"
	"github.com/mockmail/mockmail/internal/base/ring"
)

// Sizes in bytes.
const (
	KiB = 1 << 10
	MiB = 1 << 20
)

// Bounds that no real use comes near, and that therefore have no flag.
const (
	JSONDepth        = 64
	JSONItems        = 200_000   // of one array or object
	JSONValues       = 3_000_000 // of one body
	MIMEDepth        = 32
	MIMEParts        = 10_000
	ZipEntries       = 1000
	ZipName          = 1024     // bytes
	URLBytes         = 8 * KiB  // of a receiver, or the start of a tracking link
	TrackingBytes    = 16 * MiB // that tracking links add to one mail
	PreviewTags      = 200_000
	ScenarioBytes    = 4 * MiB
	ScenarioNodes    = 500_000  // after aliases are expanded
	ScenarioText     = 64 * MiB // likewise
	ScenarioFactor   = 16       // how many times its size one takes while it is in force
	EventsPerMessage = 1000
	History          = 1_000_000 // messages in one scenario
	LabelBytes       = 1024      // of a sandbox
	Faults           = 1000
	AddedMailboxes   = 1000 // to one sandbox, at run time
	Layers           = 20   // in one request
	Phases           = 100
	Expectations     = 1000     // in one file
	JournalBody      = 64 * KiB // kept of each request and reply
	HeaderBytes      = 64 * KiB
	LongestWait      = 5 * time.Minute
	IdleConnection   = 2 * time.Minute
	UnreadReply      = 5 * time.Second // to a send, whose callbacks wait for it
)

// Limits are the bounds that a user can change. Zero means the default.
type Limits struct {
	BodyBytes    int // one HTTP request body, and what the zips in it expand to
	Messages     int // kept per sandbox; also Everest events and queued callbacks
	MessageBytes int // kept per sandbox
	Journal      int // requests, callbacks and findings kept per sandbox, each
	Sandboxes    int
	Waiters      int // control requests blocked in ?wait at one time
	Connections  int // open at one time, per port
	Memory       int // of the whole server; the default is no bound

	SnapshotBytes int // of one that is read, packed and unpacked

	SandboxIdle     time.Duration
	CallbackTimeout time.Duration
}

const defaultBody = 64 * MiB

// WithDefaults fills in what l leaves at zero.
func (l Limits) WithDefaults() Limits {
	return Limits{
		BodyBytes:       cmp.Or(l.BodyBytes, defaultBody),
		Messages:        cmp.Or(l.Messages, 50_000),
		MessageBytes:    cmp.Or(l.MessageBytes, 256*MiB),
		Journal:         cmp.Or(l.Journal, 10_000),
		Sandboxes:       cmp.Or(l.Sandboxes, 10_000),
		Waiters:         cmp.Or(l.Waiters, 2000),
		Connections:     cmp.Or(l.Connections, 4096),
		Memory:          l.Memory,
		SnapshotBytes:   cmp.Or(l.SnapshotBytes, 1024*MiB),
		SandboxIdle:     cmp.Or(l.SandboxIdle, time.Hour),
		CallbackTimeout: cmp.Or(l.CallbackTimeout, 10*time.Second),
	}
}

// Check refuses a negative limit.
func (l Limits) Check() error {
	if min(l.BodyBytes, l.Messages, l.MessageBytes, l.Journal, l.Sandboxes, l.Waiters, l.Connections) < 0 ||
		l.SnapshotBytes < 0 || min(l.SandboxIdle, l.CallbackTimeout) < 0 {
		return errors.New("a limit cannot be negative")
	}
	if l.Memory != 0 && l.Memory < budget.Least {
		return fmt.Errorf("--max-memory must be at least %s, or 0 for no bound", Size(budget.Least))
	}
	return nil
}

// ReplyBytes bounds a vendor's reply that repeats what mails hold.
func (l Limits) ReplyBytes() int { return 4 * min(max(l.BodyBytes, defaultBody), math.MaxInt/4) }

// MessageBound is the retention of a sandbox's messages, and of stores like it.
func (l Limits) MessageBound(shelf *ring.Shelf) ring.Bound {
	return ring.Bound{Items: l.Messages, Bytes: l.MessageBytes, Shelf: shelf}
}

// JournalBound is the retention of each of a sandbox's journals.
func (l Limits) JournalBound(shelf *ring.Shelf) ring.Bound {
	return ring.Bound{Items: l.Journal, Bytes: l.Journal * 4 * KiB, Shelf: shelf}
}

// Size writes a byte count for people.
func Size(bytes int) string {
	if bytes >= MiB && bytes%MiB == 0 {
		return fmt.Sprintf("%d MiB", bytes/MiB)
	}
	return fmt.Sprintf("%d bytes", bytes)
}
