package persist

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"

	"github.com/mockmail/mockmail/internal/front/logline"
)

// trouble is the files that could not be written. It tells when there is a first one, and when there is none again.
type trouble struct {
	folder string

	mu     sync.Mutex
	out    io.Writer
	causes map[string]error
}

// note takes the outcome of the latest try at a file.
func (t *trouble) note(name string, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	before := len(t.causes)
	if err == nil {
		delete(t.causes, name)
	} else {
		t.causes[name] = err
	}
	switch {
	case before == 0 && err != nil:
		warn(t.out, "warning: cannot save to %s (--persist): %v. The server goes on and keeps trying, and the "+
			"earlier saves stay. Make room on that disk, or mend the folder, before you stop it.", t.folder, err)
	case before > 0 && len(t.causes) == 0:
		warn(t.out, "saving to %s (--persist) works again", t.folder)
	}
}

func (t *trouble) has(name string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.causes[name] != nil
}

// hush is for the last save, whose failure is an error and no warning.
func (t *trouble) hush() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.out = io.Discard
}

func (t *trouble) summary() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	names := slices.Sorted(maps.Keys(t.causes))
	switch len(names) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("%s: %w", names[0], t.causes[names[0]])
	}
	return fmt.Errorf("%s and %d more: %w", names[0], len(names)-1, t.causes[names[0]])
}

func warn(out io.Writer, format string, args ...any) {
	fmt.Fprintf(out, "mockmail: %s\n", logline.Printable(fmt.Sprintf(format, args...)))
}
