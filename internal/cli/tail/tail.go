// Package tail follows a sandbox through the lists of the control API, and prints a line for each thing that happens.
//
// It polls the sandbox's revision. When that has changed, it reads each list back to what it has seen, and merges
// the news by the sandbox's clock.
package tail

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/cli/view"
)

const (
	pollEvery = 100 * time.Millisecond
	// restFactor keeps the reading of a large sandbox to a share of the server's time.
	restFactor  = 3
	longestRest = 2 * time.Second
)

// Options say what to follow, and where to print it.
type Options struct {
	Get     getter
	Out     io.Writer
	JSON    bool
	Last    int    // how many lines about the past come first
	Started func() // is called once those are printed
}

// getter returns the body at a path under the sandbox.
type getter func(path string) ([]byte, error)

func (get getter) decode(path string, into any) error {
	reply, err := get(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(reply, into)
}

// errReset says that a list is no longer the one that was being followed.
var errReset = errors.New("the sandbox was reset")

// seen is how far each list has been followed since the last reset.
type seen struct {
	requests  journal[view.Request]
	findings  journal[view.Finding]
	callbacks callbacks
	messages  messages
}

// round is one reading of the lists.
type round struct {
	get  getter
	now  time.Time // on the sandbox's clock
	past int       // in the first round, how many items of each list are wanted; after it, everything
}

type follower struct {
	Options
	seen     seen
	started  bool
	revision int64
}

// Follow prints until ctx ends or the sandbox cannot be read, and returns why.
func Follow(ctx context.Context, o Options) error {
	f := follower{Options: o}
	for {
		began := time.Now()
		if err := f.poll(); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(pollEvery, restFactor*time.Since(began)), longestRest)):
		}
	}
}

func (f *follower) poll() error {
	var box view.Sandbox
	if err := f.Get.decode("", &box); err != nil || f.started && box.Revision == f.revision {
		return err
	}
	r := round{f.Get, box.Clock.Now, everything}
	if !f.started {
		r.past = f.Last
	}
	events, err := f.seen.news(r)
	if errors.Is(err, errReset) {
		f.seen = seen{} // and the revision stays behind, so the next poll reads the new lists
		return f.print([]event{resetAt(r.now)})
	} else if err != nil {
		return err
	}
	f.revision = box.Revision
	if f.started {
		return f.print(events)
	}
	f.started = true
	defer f.Started()
	events = slices.DeleteFunc(events, func(e event) bool { return e.kind == missedKind })
	return f.print(events[max(len(events)-f.Last, 0):])
}

// news reads effects before their causes, so that no callback is printed a round ahead of its request.
// The requests also come last since they show a reset best, even one in the middle of the round.
func (s *seen) news(r round) (events []event, err error) {
	lists := []func(round) ([]event, error){s.callbacks.news, s.messages.news, s.newFindings, s.newRequests}
	for _, read := range lists {
		more, err := read(r)
		if err != nil {
			return nil, err
		}
		events = append(more, events...)
	}
	slices.SortStableFunc(events, func(a, b event) int { return a.at.Compare(b.at) })
	return events, nil
}

func (s *seen) newRequests(r round) ([]event, error) {
	return s.requests.news(r, "request", "/requests?", func(request view.Request) event {
		return event{at: request.At, vendor: request.Vendor, text: request.Line()}
	})
}

func (s *seen) newFindings(r round) ([]event, error) {
	return s.findings.news(r, "finding", "/findings?severity=all&", func(finding view.Finding) event {
		return event{at: finding.At, vendor: finding.Vendor, text: finding.Line()}
	})
}
