package sandbox

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// Restoring is how a snapshot is to come back. The zero value makes a new sandbox with fresh credentials.
type Restoring struct {
	// Into is a sandbox whose state it replaces. That keeps its id and label, and without Keep, its credentials
	// and its expectations, or a test that starts from a snapshot would pass without meeting them.
	Into *Sandbox
	// Keep gives it the credentials that it had, and if it is a new sandbox, the id.
	Keep  bool
	Label string // of a new sandbox, in place of the one that it had

	Restraint Restraint // the least; the snapshot's own may be stronger
	Freeze    bool
	// Own says that this server wrote it, perhaps at another address, so that links in mail stay as they were.
	Own bool
	// EvictNothing refuses a sandbox for which the server would have to drop data, be that its own or another's.
	EvictNothing bool
	// Loaded, if set, is called when the snapshot has been read, before the observers judge the world that it replaces.
	Loaded func()
}

// Restore brings back one sandbox of a snapshot. On an error, nothing has changed.
func (r *Registry) Restore(in *snapshot.Source, how Restoring) (*Sandbox, error) {
	v, original, err := r.readScenario(in)
	if err != nil {
		return nil, err
	}
	s := how.Into
	if s == nil {
		s = &Sandbox{ID: randomHex(idBytes), Label: cmp.Or(how.Label, in.Label), Created: time.Now(), registry: r}
		s.origin.Store(&origin{secret: randomHex(secretBytes)})
		if how.Keep && isHex(in.ID, idBytes) {
			s.ID, s.Created = in.ID, v.Created
		}
	}
	s.admin.Lock()
	defer s.admin.Unlock()
	secret, allNew := v.Secret, false
	if !how.Keep {
		secret, allNew = s.origin.Load().secret, how.Into == nil
	}
	composed, renaming, err := r.Loader.Renew(original, secret, allNew)
	if err == nil && !how.Keep && !allNew && r.clashes(s, composed) {
		composed, renaming, err = r.Loader.Renew(original, secret, true)
	}
	if err == nil && how.Into != nil && !how.Keep {
		composed, err = r.Loader.Expecting(composed, s.Peek().Scenario().Expect)
	}
	if err != nil {
		return nil, in.Blame("scenario", err)
	}
	w := emptyWorld(s)
	w.scenario.Store(composed)
	err = w.load(in, &v, how, renaming)
	if how.Loaded != nil {
		how.Loaded()
	}
	if err == nil && how.EvictNothing && !r.Memory.HasRoom(weightOf(composed)) { // the world's logs count already
		err = fmt.Errorf("%w: its sandboxes do not fit together; raise --max-memory, or choose one with --only",
			snapshot.ErrTooLarge)
	}
	if err == nil {
		err = s.install(w, v.origin(secret, composed), v.Called)
	}
	if err != nil {
		w.close()
		return nil, err
	}
	return s, nil
}

func isHex(text string, bytes int) bool {
	decoded, err := hex.DecodeString(text)
	return err == nil && len(decoded) == bytes && hex.EncodeToString(decoded) == text
}

// mostLayers is far more than anybody lays, and keeps a small file from costing much.
const mostLayers = 1000

func (r *Registry) readScenario(in *snapshot.Source) (v saved, s *scenario.Scenario, err error) {
	if v, err = snapshot.Get[saved](in, "sandbox"); err != nil {
		return v, nil, err
	}
	if v.Secret != "" && !isHex(v.Secret, secretBytes) || len(v.Layers) > mostLayers {
		return v, nil, in.Blame("sandbox", errors.New("its secret or its layers are out of range"))
	}
	layers, left := make([]*scenario.Layer, len(v.Layers)), limits.Layers*limits.ScenarioBytes
	for i, layer := range v.Layers {
		text, err := in.ReadFile(layerFile(i), min(left, 2*limits.ScenarioBytes)) // a file in UTF-16 can grow
		if err == nil {
			layers[i], err = r.Loader.Parse(layer.Name, text)
		}
		if err != nil {
			return v, nil, in.Blame(layerFile(i), err)
		}
		left -= len(text)
	}
	s, err = r.Loader.Compose(v.Secret, layers...)
	return v, s, in.Blame("scenario", err)
}

func (v *saved) origin(secret string, composed *scenario.Scenario) *origin {
	o := &origin{secret: secret, seed: v.OwnSeed, override: v.SeedOverride, inherits: v.Inherits}
	for i, layer := range v.Layers {
		if layer.Inherited {
			o.inherited = append(o.inherited, composed.Layers[i])
		}
	}
	return o
}

// install makes a world that nobody has seen the sandbox's own. The caller holds admin.
func (s *Sandbox) install(w *World, o *origin, called bool) error {
	r := s.registry
	// Whoever finds the sandbox by its new credentials must find a world in it.
	old := s.Peek()
	if old == nil {
		s.world.Store(w)
	}
	if err := s.makeRoom(w.Scenario()); err != nil {
		return err
	}
	s.origin.Store(o)
	s.world.Store(w)
	s.World() // its idle time starts now
	if called {
		s.called.Store(true)
	}
	if old != nil {
		var removed []RemovedWebhook
		old.Read(func(tx *Tx) { removed = tx.allRemoved(true) })
		w.Read(func(tx *Tx) { tx.removedWebhooks = removed })
		old.end()
	}
	r.worlds.Store(w, nil)
	w.Try(func(tx *Tx) {
		for _, o := range tx.observers() {
			o.Began(s.ID)
		}
		tx.Faults.Announce()
		tx.Mailboxes.Announce()
		tx.setOverlay()
		if tx.restraint == Free {
			tx.Callbacks.Resume()
		}
	})
	return nil
}
