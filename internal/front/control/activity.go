package control

import (
	"net/http"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

type activityView struct {
	Now     time.Time        `json:"now"`
	From    time.Time        `json:"from" doc:"The start of the first bucket."`
	Until   time.Time        `json:"until" doc:"The end of the last bucket, which is later than now."`
	Step    clock.Duration   `json:"step" doc:"How long a bucket is."`
	Buckets []activityBucket `json:"buckets" doc:"The oldest first."`
	Bands   []activityBand   `json:"bands" doc:"The phases, and then the faults' windows, that touch the buckets."`
	Vendors []vendorActivity `json:"vendors" doc:"Their counts are of all that is kept, whatever the buckets cover."`
	Dropped int              `json:"dropped" doc:"The requests and messages that retention has evicted from the counts."`
}

type activityBucket struct {
	At         time.Time `json:"at" doc:"Its start."`
	Requests   int       `json:"requests"`
	Failures   int       `json:"failures" doc:"The requests that were refused, or got no whole reply."`
	Delivered  int       `json:"delivered" doc:"Like the next three, it counts steps at the time when they happened."`
	Deferred   int       `json:"deferred"`
	Bounced    int       `json:"bounced" doc:"With the mails that the vendor gave up on."`
	Complained int       `json:"complained"`
}

const (
	fewestBuckets = 20 // so that a single instant is a bar, and not the whole chart
	mostBuckets   = 60
)

func (s *server) activityRoutes() []controlapi.Route {
	last := controlapi.Param{Name: "last", Doc: "Only this much time before now, such as 15m. All of it if left out."}
	return []controlapi.Route{controlapi.Get(controlapi.Sandbox+"/activity",
		"Requests and mail outcomes over the sandbox's time, with its phases, faults and vendors' health",
		s.activity).Named("getActivity").With(last)}
}

func (s *server) activity(c *controlapi.Call) (activityView, error) {
	var last clock.Duration
	if c.Query.Has("last") {
		if err := last.UnmarshalText([]byte(c.Query.Get("last"))); err != nil {
			return activityView{}, controlapi.Fail(http.StatusBadRequest, "last: %v", err)
		}
	}
	return read(c, func(tx *sandbox.Tx) (activityView, error) {
		now := tx.Clock.Now()
		from, until := now.Add(-last.Std()), now
		if !c.Query.Has("last") {
			from, until = extent(tx)
		}
		v := emptyActivity(from, until)
		v.Now, v.Vendors = now, s.idleVendors(tx)
		v.count(tx)
		v.Bands = bands(tx, v.From, v.Until)
		return v, nil
	})
}

// extent is the time in which something has happened, and the phases to come as far as they leave that readable.
func extent(tx *sandbox.Tx) (from, until time.Time) {
	now := tx.Clock.Now()
	from, until = now, now
	reachBack := func(t time.Time) {
		if t.Before(from) {
			from = t
		}
	}
	for r := range tx.Journal.Requests.Newest() { // a clock that was set back leaves them out of order
		reachBack(r.At)
	}
	for m := range tx.Messages.Oldest() {
		reachBack(m.At)
		break
	}
	for _, p := range tx.Stage.Phases {
		reachBack(p.From)
		horizon := now.Add(max(now.Sub(from), time.Hour))
		for _, edge := range []time.Time{p.From, p.Until} {
			if edge.After(until) && !edge.After(horizon) {
				until = edge
			}
		}
	}
	return from, until
}

// emptyActivity has buckets of a round length that include both times.
func emptyActivity(from, until time.Time) activityView {
	needed := func(step time.Duration) int { return int(until.Sub(from.Truncate(step))/step) + 1 }
	const day = 24 * time.Hour
	steps := []time.Duration{
		time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second, 30 * time.Second,
		time.Minute, 2 * time.Minute, 5 * time.Minute, 10 * time.Minute, 30 * time.Minute,
		time.Hour, 2 * time.Hour, 6 * time.Hour, 12 * time.Hour,
		day, 2 * day, 7 * day, 14 * day, 30 * day, 90 * day, 180 * day, 365 * day, 730 * day,
	}
	step := 1825 * day // the clock's whole range fits
	if i := slices.IndexFunc(steps, func(step time.Duration) bool { return needed(step) <= mostBuckets }); i >= 0 {
		step = steps[i]
	}
	v := activityView{From: from.Truncate(step), Step: clock.Duration(step)}
	v.Until = v.From
	for range max(needed(step), fewestBuckets) {
		v.Buckets, v.Until = append(v.Buckets, activityBucket{At: v.Until}), v.Until.Add(step)
	}
	return v
}

// bucket is nil for a time outside them all.
func (v *activityView) bucket(t time.Time) *activityBucket {
	if t.Before(v.From) || !t.Before(v.Until) {
		return nil
	}
	return &v.Buckets[t.Sub(v.From)/v.Step.Std()]
}

func (v *activityView) count(tx *sandbox.Tx) {
	v.Dropped = tx.Journal.Requests.Dropped() + tx.Messages.Dropped()
	for r := range tx.Journal.Requests.Newest() {
		if vendor := v.vendor(r.Vendor); vendor != nil {
			vendor.countRequest(r)
		}
		if b := v.bucket(r.At); b != nil {
			b.countRequest(r)
		}
	}
	for m := range tx.Messages.Newest() {
		if m.Notice {
			continue
		}
		if vendor := v.vendor(m.Vendor); vendor != nil {
			vendor.Messages++
		}
		for _, e := range m.Events {
			if b := v.bucket(e.At); b != nil {
				b.countStep(e.Step.Do)
			}
		}
	}
}

func (b *activityBucket) countRequest(r *journal.Request) {
	b.Requests++
	if failed(r) {
		b.Failures++
	}
}

func (b *activityBucket) countStep(step mailbox.Action) {
	switch step {
	case mailbox.Deliver:
		b.Delivered++
	case mailbox.Defer:
		b.Deferred++
	case mailbox.Bounce, mailbox.Expire:
		b.Bounced++
	case mailbox.Complain:
		b.Complained++
	default: // what a reader does with a mail is no outcome
	}
}

// failed goes by the status of HTTP and SMTP, and by the outcome of SFTP and of a broken connection.
func failed(r *journal.Request) bool {
	return r.Status >= http.StatusBadRequest || r.Outcome != "" && r.Outcome != "ok"
}
