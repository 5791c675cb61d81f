package sandbox

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// saved is the part of a snapshot that says what a sandbox is.
type saved struct {
	Created time.Time    `cbor:"created"`
	HomeURL string       `cbor:"home_url"`
	Secret  string       `cbor:"secret"`
	Layers  []savedLayer `cbor:"layers"`

	Inherits     bool   `cbor:"inherits,omitempty"`
	Called       bool   `cbor:"called,omitempty"`
	OwnSeed      int64  `cbor:"own_seed"`
	SeedOverride *int64 `cbor:"seed_override,omitempty"`

	Seed       int64             `cbor:"seed"`
	Streams    map[string][]byte `cbor:"streams"` // the position of each
	Now        time.Time         `cbor:"now"`
	Frozen     bool              `cbor:"frozen"`
	Speed      float64           `cbor:"speed"`
	Began      time.Time         `cbor:"began"`
	PhasesFrom time.Time         `cbor:"phases_from"`
	Restraint  Restraint         `cbor:"restraint,omitempty"`
}

// savedLayer has its text in a file of its own, for people to read.
type savedLayer struct {
	Name      string `cbor:"name"`
	Inherited bool   `cbor:"inherited,omitempty"`
}

func layerFile(i int) string { return fmt.Sprintf("scenario/%d.yaml", i+1) }

// Capture is that of a Tx, for a caller without the lock.
func (s *Sandbox) Capture() (f *snapshot.Folder, err error) {
	s.admin.Lock()
	defer s.admin.Unlock()
	s.Peek().Read(func(tx *Tx) {
		if tx.Ended() {
			err = ErrDeleted
		} else {
			f = tx.Capture()
		}
	})
	return f, err
}

// Capture takes the whole sandbox as it stands. The result is written, or closed, once the lock has been released.
func (tx *Tx) Capture() *snapshot.Folder {
	f := snapshot.NewFolder(tx.box.ID, tx.box.Label)
	snapshot.Put(f, "sandbox", tx.describe())
	for i, layer := range tx.Scenario().Layers {
		f.PutFile(layerFile(i), strings.NewReader(layer.Source))
	}
	tx.Faults.Save(f.Sub("faults"))
	tx.Faults.SaveMeters(f.Sub("faults"))
	tx.Mailboxes.Save(f.Sub("mailboxes"))
	tx.saveMemories(f)
	tx.Journal.Save(f)
	tx.Callbacks.Save(f)
	messages := tx.Messages.Save(f)
	for _, v := range tx.box.registry.Vendors {
		v.Save(tx, messages[v.Name], f.Sub(vendorFolder+v.Name))
	}
	return f
}

const vendorFolder = "vendors/"

func (tx *Tx) describe() saved {
	o := tx.box.origin.Load()
	v := saved{
		Created: tx.box.Created.UTC(), HomeURL: tx.HomeURL(), Secret: o.secret,
		Inherits: o.inherits, Called: tx.box.Called(), OwnSeed: o.seed, SeedOverride: o.override,
		Seed: tx.Seed(), Streams: map[string][]byte{}, Began: tx.Began, Restraint: tx.restraint,
		Now: tx.Clock.Now(), Frozen: tx.Clock.Frozen(), Speed: tx.Clock.Speed(),
	}
	for _, layer := range tx.Scenario().Layers {
		v.Layers = append(v.Layers, savedLayer{layer.Name, slices.Contains(o.inherited, layer)})
	}
	for name, stream := range tx.streams {
		v.Streams[name] = stream.Position()
	}
	if phases := tx.Stage.Phases; phases != nil {
		v.PhasesFrom = phases[0].From
	}
	return v
}
