package sandbox

import (
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
)

// conduct is the bad news that the client has been given, so that it can be held to it.
// Each map starts afresh when it outgrows the store that it is about.
type conduct struct {
	pauses    map[uint64]pause
	lastPause time.Time       // in real time, when the longest of them ends
	told      map[string]news // by address, in lower case
}

// pause is a Retry-After. It is over when either of its ends has come.
type pause struct {
	header      string
	given, ends time.Time // real time
	endsOnClock time.Time
}

// news is a hard bounce or a complaint that the client knows of.
type news struct {
	vendor, account, message string
	action                   mailbox.Action
}

// CheckPause warns of a request that came before its Retry-After had passed.
// Identify gives the same number for a request and its repeats. The time is real.
func (tx *Tx) CheckPause(r *journal.Request, arrived time.Time, identify func() uint64) {
	c := &tx.conduct
	if !arrived.Before(c.lastPause) {
		return
	}
	// A request that arrived before the reply had left was on its way already.
	if p, paused := c.pauses[identify()]; paused && arrived.After(p.given) &&
		arrived.Before(p.ends) && r.At.Before(p.endsOnClock) {
		r.Findings = append(r.Findings, journal.RetryAfterIgnored.Found(
			"a request for %s was repeated before its Retry-After of %s had passed", r.Operation, p.header))
	}
}

// NotePause notes the Retry-After of a reply that the client gets at a real time, or that the reply has none.
func (tx *Tx) NotePause(r *journal.Request, answered time.Time, identify func() uint64) {
	c, header := &tx.conduct, r.ReplyHeader.Get("Retry-After")
	if header == "" && !answered.Before(c.lastPause) {
		return
	}
	id := identify()
	length := pauseLength(header, r.At)
	if length <= 0 || r.Status < http.StatusMultipleChoices {
		delete(c.pauses, id)
		return
	}
	if c.pauses == nil || len(c.pauses) > tx.Limits().Journal {
		c.pauses = map[uint64]pause{}
	}
	c.pauses[id] = pause{header, answered, answered.Add(length), r.At.Add(length)}
	if ends := answered.Add(length); ends.After(c.lastPause) {
		c.lastPause = ends
	}
}

// pauseLength reads a Retry-After, which is seconds or a date.
func pauseLength(header string, now time.Time) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 31); err == nil {
		return min(time.Duration(seconds)*time.Second, clock.MaxDuration)
	} else if date, err := http.ParseTime(header); err == nil {
		return date.Sub(now)
	}
	return 0
}

// Told notes that the client has learnt of a step of m, from a callback that it took or from a query.
func (tx *Tx) Told(m *message.Message, step *mailbox.Step) {
	if !step.Final() {
		return
	}
	c := &tx.conduct
	if c.told == nil || len(c.told) > tx.Limits().Messages {
		c.told = map[string]news{}
	}
	c.told[strings.ToLower(m.To)] = news{m.Vendor, m.Account, m.ID, step.Do}
}

func (tx *Tx) checkSuppressed(m *message.Message) {
	if len(tx.conduct.told) == 0 {
		return
	}
	// Another account at the same vendor is another customer, who has not been told.
	n, told := tx.conduct.told[strings.ToLower(m.To)]
	if !told || n.vendor == m.Vendor && n.account != m.Account {
		return
	}
	what := "hard bounce"
	if n.action == mailbox.Complain {
		what = "complaint"
	}
	f := journal.MailAfterBounce.Found("mail went to %s after %s had told of the %s for %s",
		m.To, n.vendor, what, n.message)
	f.MessageID = m.ID
	tx.Report(m.Vendor, f)
}
