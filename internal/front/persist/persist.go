// Package persist keeps a server's sandboxes in a folder, as a snapshot each. docs/persistence.md describes it.
//
// A Store is opened, restores what the folder has, claims the folder and is started once the ports are bound, and is
// stopped once they are shut. Until it is started it changes no saved file and lets no sandbox act, and stopping it
// undoes the claim. So a start that fails leaves no trace.
package persist

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

const (
	// saveEvery leaves a save 2 of the 5 seconds that a kill may lose.
	saveEvery = 3 * time.Second
	// mostSaves are under way at once, so that many sandboxes share the waits for the disk.
	mostSaves = 64
	// mostCaptures of those have a copy of their sandbox in memory. It is several, so a large one holds up no other.
	mostCaptures = 4
)

// Config configures a Store.
type Config struct {
	Folder   string
	Version  string        // of mockmail
	Every    time.Duration // between two saves of a busy sandbox; zero for the default
	Warnings io.Writer
}

// Store is a folder of sandboxes. It has to be among their observers.
type Store struct {
	sandbox.Deaf
	config    Config
	folder    *folder
	clocks    *clocks
	trouble   *trouble
	sandboxes *sandbox.Registry
	flags     atomic.Pointer[flags]

	entries         sync.Map // of *entry, by id
	asleep          []sleeper
	active          atomic.Bool   // from Start until the last save
	saves, captures chan struct{} // semaphores
	stop            chan struct{}
	working         sync.WaitGroup
}

// Open changes nothing on the disk. It refuses a folder that another server is using.
func Open(config Config) (*Store, error) {
	if config.Every <= 0 {
		config.Every = saveEvery
	}
	f, err := openFolder(config.Folder)
	if err != nil {
		return nil, cannotUse(config.Folder, err)
	}
	return &Store{
		config: config, folder: f, clocks: &clocks{folder: f, readings: map[string]reading{}},
		trouble: &trouble{folder: config.Folder, out: config.Warnings, causes: map[string]error{}},
		saves:   make(chan struct{}, mostSaves), captures: make(chan struct{}, mostCaptures),
		stop: make(chan struct{}),
	}, nil
}

// Claim makes the folder if it is missing, and refuses one that cannot be written.
func (s *Store) Claim() error {
	if err := s.folder.claim(); err != nil {
		return cannotUse(s.config.Folder, err)
	}
	return nil
}

func cannotUse(folder string, cause error) error {
	return fmt.Errorf("cannot use the folder %s: %w", folder, cause)
}

// Start lets the restored sandboxes go on, and saves each sandbox that changes.
func (s *Store) Start() {
	s.folder.clearTemps()
	s.active.Store(true)
	for _, sleeper := range s.asleep {
		sleeper.wake()
	}
	s.asleep = nil
	s.working.Go(func() {
		ticker := time.NewTicker(s.config.Every)
		defer ticker.Stop()
		for {
			s.saveAll((*entry).changed)
			s.retryClocks()
			select {
			case <-ticker.C:
			case <-s.stop:
				return
			}
		}
	})
}

// Stop saves for the last time, if it was started, and unlocks the folder. No request may be answered any more,
// and the sandboxes must not have been closed yet.
func (s *Store) Stop() error {
	if !s.active.Load() {
		s.folder.unclaim()
		return nil
	}
	defer s.folder.close()
	close(s.stop)
	s.working.Wait()
	s.trouble.hush()
	s.saveAll((*entry).mayHaveChanged)
	s.working.Wait()
	s.keepClocks(s.all(), 0)
	s.retryClocks()
	s.active.Store(false)
	if err := s.trouble.summary(); err != nil {
		return fmt.Errorf("the last save to %s failed: %w\nThe latest changes are lost. "+
			"Make room on that disk, or mend the folder; the next start goes on from the save before",
			s.config.Folder, err)
	}
	return nil
}

func (s *Store) entry(id string) *entry {
	found, _ := s.entries.Load(id)
	e, _ := found.(*entry)
	return e
}

func (s *Store) all() (entries []*entry) {
	for _, e := range s.entries.Range {
		entries = append(entries, e.(*entry))
	}
	return entries
}
