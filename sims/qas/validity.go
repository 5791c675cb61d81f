package qas

import (
	"encoding/xml"
	"errors"
	"math"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/sims/qas/internal/verdict"
)

// The range that timeout is truncated to, in seconds.
const (
	minTimeout = 3
	maxTimeout = 15
)

type validity struct {
	XMLName     xml.Name         `json:"-" xml:"validity"`
	Address     string           `json:"address" xml:"address"`
	Result      mailbox.Validity `json:"result" xml:"result"`
	Role        bool             `json:"role,omitempty" xml:"role,omitempty"`
	Full        bool             `json:"full,omitempty" xml:"full,omitempty"`
	Timeout     bool             `json:"timeout,omitempty" xml:"timeout,omitempty"`
	Retry       int              `json:"retry,omitempty" xml:"retry,omitempty"`
	Corrections corrections      `json:"corrections,omitempty" xml:"corrections,omitempty"`
	Verbose     string           `json:"verbose_output,omitempty" xml:"verbose_output,omitempty"`
}

// corrections leaves its XML element out when it is empty, which the tag "a>b" would not.
type corrections []string

func (c corrections) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	return e.EncodeElement(struct {
		Items []string `xml:"correction"`
	}{c}, start)
}

func validate(x *simkit.Exchange) {
	settings := configOf(x.World)
	a := authorize(x, settings)
	if a == nil {
		return
	}
	x.Entry.Account = a.Username
	x.CheckParams("key", "timeout", "accept-header", "verbose_output", "callback", "_") // "_" is jQuery's cache buster
	addr := x.Var("address")
	timeout, ok := readRequest(x, addr, settings.Quirks)
	if !ok {
		return
	}
	var book mailbox.Book
	var v verdict.Verdict
	x.World.Read(func(tx *sandbox.Tx) {
		book = tx.Mailboxes.Book(name)
		v = verdict.Judge(book, addr)
		v.By.Validated(1)
	})
	v, ranOut := v.Within(timeout)
	if v.Retry > 0 || v.Lookup > 0 {
		v = takeTime(x, asker{a.Username, strings.ToLower(addr)}, v)
	}
	reply := &validity{Address: addr, Result: v.Result, Role: v.Role,
		Full: v.Full, Timeout: ranOut, Retry: int(math.Ceil(v.Retry.Seconds()))}
	if v.Invalid() {
		reply.Corrections = verdict.Corrections(book, addr)
	}
	if x.Query().Get("verbose_output") == "true" {
		reply.Verbose = v.Detail
	}
	represent(x, http.StatusOK, reply)
}

// readRequest returns the timeout, or answers 400.
func readRequest(x *simkit.Exchange, addr string, q quirks) (timeout time.Duration, ok bool) {
	text := x.Query().Get("timeout")
	seconds, err := strconv.Atoi(text)
	switch given := x.Query().Has("timeout"); {
	case addr == "":
		badRequest(x, "the address is missing from the path")
	case x.Query().Has("callback") && !isCallbackName(x.Query().Get("callback")):
		badRequest(x, "callback must be the name of a JavaScript function")
	case !given && q.OlderEdition:
		return maxTimeout * time.Second, true
	case !given:
		badRequest(x, "the parameter timeout is required")
	case errors.Is(err, strconv.ErrSyntax):
		badRequest(x, "timeout must be an integer, not %.40q", text)
	default:
		return time.Duration(min(max(seconds, minTimeout), maxTimeout)) * time.Second, true
	}
	return 0, false
}

// takeTime waits out the lookup, and holds the client to the retry that last reached it.
func takeTime(x *simkit.Exchange, who asker, v verdict.Verdict) verdict.Verdict {
	var wait time.Duration
	w := x.World
	w.Read(func(tx *sandbox.Tx) {
		x.Stamp(tx)
		wait = tx.Clock.Real(v.Lookup)
	})
	asked := x.Time()
	w.Sleep(wait, x.Request.Context().Done())
	if v.Retry == 0 {
		return v
	}
	w.Read(func(tx *sandbox.Tx) {
		switch last, now := stateOf(tx).retries.of(who), tx.Clock.Now(); {
		case asked.Before(last.Allowed):
			v.Retry = max(last.Allowed.Sub(now), time.Second)
			if !last.Untold {
				x.Find(retryTooSoon.Found("%s was asked about again %s before its retry had passed",
					who.address, clock.Duration(last.Allowed.Sub(asked).Round(time.Millisecond))))
			}
		case v.Clears && !last.Allowed.IsZero():
			v = v.Cleared()
		default:
			*last = retry{Allowed: now.Add(v.Retry), Untold: true}
		}
	})
	x.OnReceived(func(tx *sandbox.Tx) { stateOf(tx).retries.of(who).Untold = false })
	return v
}
