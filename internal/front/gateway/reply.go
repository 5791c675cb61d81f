package gateway

import (
	"fmt"
	"hash/fnv"
	"net/http"
	"strconv"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

var outcomes = [...]string{
	fault.Reset: "connection reset", fault.Silent: "never answered", fault.Partial: "body cut short",
}

// finish journals the exchange and then writes it, so that a client which has
// its reply always finds its request.
func (g *Gateway) finish(w http.ResponseWriter, x *simkit.Exchange, plan fault.Plan, started time.Time) {
	world, entry, gone := x.World, x.Entry, x.Request.Context().Done
	sent := x.Reply
	if plan.Wire == fault.Partial {
		sent = truncated(x.Reply, plan.Keep)
	}
	entry.Reply, entry.Took = journal.Keep(sent), time.Since(started)+plan.Delay
	entry.Outcome = outcomes[plan.Wire]
	if plan.Wire == fault.Reset || plan.Wire == fault.Silent {
		entry.Status, entry.Reply = 0, journal.Body{}
	}
	var early []*message.Message
	waits := false // a fault puts time between the journal and the reply
	world.Try(func(tx *sandbox.Tx) {
		x.Stamp(tx)
		early = earlyCallbacks(tx, x)
		waits = early != nil || plan.Delay > 0
		x.Hold.SetDelayed(waits)
		plan.Deposits.Settle(message.Envelopes(x.Accepted))
		tx.CheckPause(entry, started, func() uint64 { return identify(x) })
		excuseRepeatedDelete(tx, entry)
		tx.Record(entry)
		if plan.Wire != fault.Whole {
			tx.ReplyLost(x.Accepted)
		} else if !waits && x.Request.Context().Err() == nil {
			noteReceived(tx, x, func() uint64 { return identify(x) })
		}
	})
	if waits {
		wait(x, plan, early)
	}
	switch plan.Wire {
	case fault.Silent:
		freeMemory(x)
		defer world.Occupy()()
		select {
		case <-gone():
		case <-world.Done():
		}
		reset(w)
	case fault.Reset:
		reset(w)
	case fault.Partial:
		// net/http closes the connection when a handler writes less than it declared.
		g.write(w, x, sent, max(len(x.Reply), 1))
	case fault.Whole:
		g.write(w, x, sent, len(sent))
	}
}

// wait sends the early callbacks and waits out the delay. A client that leaves meanwhile has lost its reply.
func wait(x *simkit.Exchange, plan fault.Plan, early []*message.Message) {
	world, ctx, id := x.World, x.Request.Context(), identify(x)
	freeMemory(x)
	if early != nil {
		defer world.Occupy()()
		x.Hold.Release()
		_, _ = world.Settle(func(*sandbox.Tx) error { // if the sandbox ends meanwhile, the reply is still owed
			for _, m := range early {
				m.Hurry()
			}
			return nil
		})
	}
	world.Sleep(plan.Delay, ctx.Done())
	world.Try(func(tx *sandbox.Tx) {
		x.Hold.SetDelayed(false)
		switch {
		case plan.Wire != fault.Whole: // that loss has been noted
		case ctx.Err() == nil:
			noteReceived(tx, x, func() uint64 { return id })
		default:
			tx.ReplyLost(x.Accepted)
		}
	})
}

// freeMemory comes before a scripted wait, for which no other request is to wait.
func freeMemory(x *simkit.Exchange) {
	x.Body = nil
	x.Turn.End()
}

// noteReceived comes before the reply is written, so that the client's next request is held to it.
func noteReceived(tx *sandbox.Tx, x *simkit.Exchange, identify func() uint64) {
	tx.NotePause(x.Entry, time.Now(), identify)
	x.Received(tx)
}

// identify is the same for a request and its repeats. It leaves out the header, in which clients number their tries.
func identify(x *simkit.Exchange) uint64 {
	h := fnv.New64a()
	// without the port, which a restored sandbox may not have again
	host := simkit.HostName(x.Request.Host)
	_, _ = fmt.Fprintln(h, x.Credential, x.Entry.Method, host, x.Entry.Target) // a hash takes everything
	_, _ = h.Write(x.Body)
	return h.Sum64()
}

// truncated always leaves out at least one byte.
func truncated(body []byte, keep int) []byte {
	if keep < 0 {
		keep = len(body) / 2
	}
	return body[:max(0, min(keep, len(body)-1))]
}

// earlyCallbacks lists the accepted messages whose callbacks are to come before the reply.
func earlyCallbacks(tx *sandbox.Tx, x *simkit.Exchange) (early []*message.Message) {
	if len(tx.Faults.All()) == 0 {
		return nil
	}
	for _, m := range x.Accepted {
		target := &fault.Target{Vendor: m.Vendor, Account: m.Account, Mails: fault.About(m.Envelope())}
		if f := tx.Faults.First(target, func(s *fault.Spec) bool { return s.Callback == fault.Early }); f != nil {
			early, x.Entry.Faults = append(early, m), append(x.Entry.Faults, f.ID)
		}
	}
	return early
}

func (g *Gateway) write(w http.ResponseWriter, x *simkit.Exchange, body []byte, declared int) {
	entry, header := x.Entry, w.Header()
	values := []string{entry.ReplyType, strconv.Itoa(declared), g.date(entry.At)}
	header["Content-Length"], header["Date"] = values[1:2], values[2:]
	if entry.ReplyType != "" {
		header["Content-Type"] = values[:1]
	}
	for name, value := range entry.ReplyHeader {
		header[name] = value
	}
	w.WriteHeader(entry.Status)
	reply := limits.ReplyTo(w, &x.Turn)
	if x.Hold != nil {
		reply.Patience = limits.UnreadReply
	}
	_, _ = reply.Write(body) // a client that has gone needs no reply
	if x.Hold != nil {
		_ = http.NewResponseController(w).Flush() // on the wire before any callback
	}
}

// stamp is a second and its Date header.
type stamp struct {
	second int64
	text   string
}

// date is the Date header for a time of the sandbox's clock. Most replies can reuse the last one.
func (g *Gateway) date(at time.Time) string {
	last := g.lastDate.Load()
	if last == nil || last.second != at.Unix() {
		last = &stamp{at.Unix(), at.Format(http.TimeFormat)}
		g.lastDate.Store(last)
	}
	return last.text
}

func reset(w http.ResponseWriter) {
	conn, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	limits.Reset(conn)
}
