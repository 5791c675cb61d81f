package scenario

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/scenarios"
)

const fetchTimeout = 30 * time.Second

// ShippedNames lists the scenarios that are part of the binary.
func ShippedNames() []string {
	files, _ := fs.Glob(scenarios.FS, "*.yaml") // the pattern is well-formed
	for i := range files {
		files[i] = strings.TrimSuffix(files[i], ".yaml")
	}
	return files
}

// Shipped loads a scenario that is part of the binary.
func (l *Loader) Shipped(name string) (*Layer, error) {
	data, err := scenarios.FS.ReadFile(name + ".yaml")
	if err != nil {
		return nil, errors.New(suggest.Unknown("scenario", name, ShippedNames()))
	}
	return l.Parse(name, data)
}

// Open loads a scenario from a file, from an http or https URL, or by its
// shipped name. A file comes before a shipped scenario of the same name.
func (l *Loader) Open(source string) (*Layer, error) {
	switch info, err := os.Stat(source); {
	case strings.HasPrefix(source, "http://"), strings.HasPrefix(source, "https://"):
		return l.load(source, fetch)
	case (err != nil || info.IsDir()) && slices.Contains(ShippedNames(), source):
		return l.Shipped(source)
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: no such file, and no shipped scenario of that name; %s",
			source, suggest.Hint(source, ShippedNames()))
	}
	return l.load(source, readFile)
}

func (l *Loader) load(source string, read func(string) ([]byte, error)) (*Layer, error) {
	data, err := read(source)
	if err != nil {
		return nil, fmt.Errorf("cannot read the scenario: %w", err)
	}
	return l.Parse(source, data)
}

// readBounded reads one byte past the limit, which is enough for Parse to refuse it.
func readBounded(r io.Reader) ([]byte, error) {
	return io.ReadAll(io.LimitReader(r, limits.ScenarioBytes+1))
}

func readFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return readBounded(f)
}

func fetch(url string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(context.Background(), fetchTimeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	req.Close = true
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s answered %s", req.URL.Redacted(), resp.Status)
	}
	return readBounded(resp.Body)
}
