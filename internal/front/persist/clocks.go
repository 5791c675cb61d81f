package persist

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

// reading is a line of the file of clocks: how far a clock has run since its sandbox was saved.
type reading struct {
	ID string `json:"id"`
	// Saved is the reading in the sandbox's file. It voids the line once that is replaced, as after a reset.
	Saved time.Time `json:"saved"`
	Now   time.Time `json:"now"`
}

// spareLines is how many lines the file may have beyond two for each clock, before it is written anew.
const spareLines = 100

// clocks is that file. A request waits while its line is added, so nothing here waits for the disk itself.
type clocks struct {
	folder *folder

	mu       sync.Mutex
	readings map[string]reading
	room     int // for more lines; none if the file may end in half a line
}

// read passes over a line that has been cut short.
func (c *clocks) read() (map[string]reading, error) {
	text, err := c.folder.root.ReadFile(clocksName)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	found := map[string]reading{}
	for line := range bytes.Lines(text) {
		var r reading
		if json.Unmarshal(line, &r) == nil && !r.Now.After(clock.Latest) {
			found[r.ID] = r
		}
	}
	return found, nil
}

// remember has a reading stay in the file when that is written anew.
func (c *clocks) remember(r reading) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.readings[r.ID] = r
}

func (c *clocks) forget(id string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.readings, id)
}

func (c *clocks) write(readings []reading) (err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, r := range readings {
		c.readings[r.ID] = r
	}
	c.room -= len(readings)
	if c.room > 0 && c.folder.append(clocksName, linesOf(readings)) == nil {
		return nil
	}
	c.room = 0
	if err = c.folder.draft(clocksName, func(file *os.File) error {
		_, err := file.Write(linesOf(slices.Collect(maps.Values(c.readings))))
		return err
	}); err == nil {
		err = c.folder.publish(clocksName)
	}
	if err == nil {
		c.room = len(c.readings) + spareLines
	}
	return err
}

func linesOf(readings []reading) (lines []byte) {
	for _, r := range readings {
		lines = append(append(lines, wire.JSON(r)...), '\n')
	}
	return lines
}
