package control

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const (
	tourOutageStarts = 16 // minutes into the tour
	tourExtrasCome   = 24
	tourOutageLasts  = 5 * time.Minute
	// tourPatience is for a request that one of the user's own faults holds up.
	tourPatience = 2 * time.Second
)

// tourVolume is how many mails go out in each minute.
var tourVolume = []int{1, 1, 2, 1, 2, 3, 2, 3, 4, 5, 4, 6, 7, 6, 7, 6, 6, 5, 6, 4, 5, 6, 4, 3, 3, 2, 3, 2, 1, 2}

// tour is half an hour of a shop's traffic, at every vendor.
type tour struct {
	*server
	call            *controlapi.Call
	senders, others []*simkit.Simulator
	silent          map[*simkit.Simulator]bool // they have kept a request waiting, and get no more
	mails, requests int
}

func (s *server) takeTour(c *controlapi.Call) (sampleResult, error) {
	t := &tour{server: s, call: c, silent: map[*simkit.Simulator]bool{}}
	for _, v := range s.Simulators {
		if v.Backfill != nil {
			t.senders = append(t.senders, v)
		} else {
			t.others = append(t.others, v)
		}
	}
	s.touring.Lock()
	defer s.touring.Unlock()
	// A fast clock would run through the outage before a request could meet it.
	var frozen bool
	c.World.Read(func(tx *sandbox.Tx) { frozen = tx.Clock.Frozen() })
	if _, err := c.World.SetClock(scenario.Clock{Frozen: new(true)}); err != nil {
		return sampleResult{}, err
	}
	err := t.run()
	if _, failed := c.World.SetClock(scenario.Clock{Frozen: &frozen}); err == nil {
		err = failed
	}
	return sampleResult{http.StatusOK, fmt.Sprintf("The tour made %d requests, and moved the clock on by %d minutes.",
		t.requests, len(tourVolume))}, err
}

// run goes on if the caller leaves, since only the passing of time ends the outage.
func (t *tour) run() error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.call.Request.Context()), sampleTimeout)
	defer cancel()
	for minute, mails := range tourVolume {
		for range mails {
			t.sendNext(ctx)
		}
		switch minute {
		case tourOutageStarts:
			if err := t.stageOutage(); err != nil {
				return err
			}
		case tourExtrasCome:
			t.sendExtras(ctx)
		case len(tourVolume) - 1:
			t.sendConfirmation(ctx)
		}
		if _, err := t.call.World.Advance(time.Minute); err != nil {
			return err
		}
	}
	return nil
}

// stageOutage adds a fault that strikes the tour's own mail alone, and is over before the tour is.
func (t *tour) stageOutage() error {
	spec, err := t.Sandboxes.Loader.ParseFault("the tour", fmt.Appendf(nil,
		`{"name":"The tour's outage","vendor":%q,"sender":"*@%s","status":503,"until":"%s"}`,
		t.senders[0].Name, sandbox.TourDomain, clock.Duration(tourOutageLasts)))
	if err == nil {
		t.call.World.Do(func(tx *sandbox.Tx) { _, _ = tx.Faults.Add(spec) }) // without room, there is no outage
	}
	return err
}

// sendNext gives the senders a mail each in turn. The other vendors hear of every fourth.
func (t *tour) sendNext(ctx context.Context) {
	mail := t.stamp(everydayMail(t.mails))
	t.sendAbout(ctx, t.senders[t.mails%len(t.senders)], mail)
	if t.mails%4 == 0 {
		for _, v := range t.others {
			t.sendAbout(ctx, v, mail)
		}
	}
	t.mails++
}

func (t *tour) sendExtras(ctx context.Context) {
	for _, v := range t.Simulators {
		if v.Tour.Once != nil {
			for _, sample := range v.Tour.Once(t.call.World) {
				t.send(ctx, v, sample, "")
			}
		}
	}
}

// sendConfirmation comes last, so that its mail is at the top of the list.
func (t *tour) sendConfirmation(ctx context.Context) {
	first := slices.IndexFunc(t.senders, func(v *simkit.Simulator) bool { return v.Tour.Attaches })
	t.sendAbout(ctx, t.senders[max(first, 0)], t.stamp(confirmationMail()))
}

func (t *tour) stamp(mail simkit.TourMail) simkit.TourMail {
	t.call.World.Read(func(tx *sandbox.Tx) { mail.Date, mail.ID = tx.Clock.Now(), "tour"+tx.IDs("samples").Hex(4) })
	return mail
}

func (t *tour) sendAbout(ctx context.Context, v *simkit.Simulator, mail simkit.TourMail) {
	if v.Tour.About != nil {
		t.send(ctx, v, v.Tour.About(t.call.World, mail), mail.To.Address)
	}
}

// send leaves a failure to the journal, where it is part of what the tour shows.
func (t *tour) send(ctx context.Context, v *simkit.Simulator, sample simkit.Sample, to string) {
	if t.silent[v] || ctx.Err() != nil || t.call.World.Ended() {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, tourPatience)
	defer cancel()
	t.deliverSample(ctx, t.call, sample, to)
	t.requests++
	t.silent[v] = ctx.Err() != nil
}
