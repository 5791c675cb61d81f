// Package gateway is the HTTP front of the vendors. For each request it picks
// the vendor and the sandbox, consults the faults, runs the handler, journals
// the result and writes it.
package gateway

import (
	"bytes"
	"cmp"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/tracking"
	"github.com/mockmail/mockmail/internal/simkit"
)

// Gateway serves every vendor's HTTP API.
type Gateway struct {
	env       *simkit.Env
	publicURL string
	vendors   []*vendor
	byHost    map[string]*vendor
	lastDate  atomic.Pointer[stamp]
}

// New returns a gateway. The links that it hands out start with publicURL, or
// without one, with the request's own scheme and host.
func New(env *simkit.Env, simulators []*simkit.Simulator, publicURL string) *Gateway {
	g := &Gateway{env: env, publicURL: strings.TrimRight(publicURL, "/"), byHost: map[string]*vendor{}}
	for _, s := range simulators {
		v := newVendor(s)
		g.vendors = append(g.vendors, v)
		for _, host := range s.Hosts {
			g.byHost[host] = v
		}
	}
	return g
}

// Impersonates reports whether a Host header is a vendor's real name.
func (g *Gateway) Impersonates(host string) bool { return g.byHost[simkit.HostName(host)] != nil }

// ServeHTTP implements http.Handler.
func (g *Gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	started := time.Now()
	x := g.begin(r)
	defer func() {
		x.Turn.End()
		x.Hold.Release()
	}()
	plan := g.handle(w, x)
	g.finish(w, x, plan, started)
}

func (g *Gateway) begin(r *http.Request) *simkit.Exchange {
	origin := simkit.Origin(r)
	target := r.RequestURI
	if !strings.HasPrefix(target, "/") {
		target = r.URL.RequestURI()
	}
	x := &simkit.Exchange{Request: r, BaseURL: origin, Turn: g.env.Memory.Turn(), Entry: &journal.Request{
		Protocol: "http", Method: r.Method, Origin: origin, Target: target, Header: journal.Pack(r.Header),
	}}
	if g.publicURL != "" {
		x.BaseURL = g.publicURL
	} else if r.Header.Get("X-Forwarded-Prefix") != "" {
		x.BaseURL = simkit.BaseURL(r)
	}
	return x
}

// handle fills in the reply, and returns what faults want done with it.
func (g *Gateway) handle(w http.ResponseWriter, x *simkit.Exchange) (plan fault.Plan) {
	r, host := x.Request, simkit.HostName(x.Request.Host)
	v := g.pick(host, r.URL.Path)
	x.World = g.env.Sandboxes.Default.Peek()
	defer func() {
		if recovered := recover(); recovered != nil {
			x.Find(sandbox.Panicked(recovered))
			v.refuse(x, http.StatusInternalServerError, "internal error")
		}
	}()
	if link, ok := tracking.Parse(r.URL.EscapedPath()); ok {
		g.track(x, link)
		return plan
	}
	if v == nil {
		g.unrouted(x, nil)
		return plan
	}
	x.Entry.Vendor = v.Name
	x.Credential = v.Credential(x)
	x.World = g.env.Sandboxes.Find(v.Name, x.Credential).World()
	if v.CORS && v.answerBrowser(x) {
		return plan
	}
	if !g.readBody(w, x, v) {
		return plan
	}
	route, vars := v.match(r)
	if route == nil {
		g.unrouted(x, v)
		return plan
	}
	x.Entry.Operation, x.Vars = route.Operation, vars
	v.checkTLS(x, host)
	plan = planFaults(x, v, route, host)
	switch {
	case !plan.Ignored:
		route.Handle(x)
	case plan.Revoked:
		v.Deny(x)
	case plan.Body != nil:
		x.Send(plan.Status, "", plan.Body)
	case plan.Status != 0:
		v.Refuse(x, plan.Status, http.StatusText(plan.Status))
	}
	for name, value := range plan.Headers {
		x.SetHeader(name, value)
	}
	return plan
}

// pick finds the vendor by its real host name, or else by the path.
func (g *Gateway) pick(host, path string) *vendor {
	if v := g.byHost[host]; v != nil {
		return v
	}
	for _, v := range g.vendors {
		for _, prefix := range v.Prefixes {
			if strings.HasPrefix(path, prefix) {
				return v
			}
		}
	}
	return nil
}

func planFaults(x *simkit.Exchange, v *vendor, route *simkit.Route, host string) (plan fault.Plan) {
	if !x.World.HasFaults() {
		return plan
	}
	target := &fault.Target{
		Vendor: v.Name, Account: v.Account(x), Operation: route.Operation, Host: host, Sends: route.Sends,
	}
	var needsMails bool
	decide := func(tx *sandbox.Tx) {
		needsMails = route.Mails != nil && target.Mails == nil && tx.Faults.AsksAboutMail(v.Name)
		if !needsMails {
			x.Stamp(tx)
			plan = tx.Faults.PlanHTTP(target)
		}
	}
	if x.World.Read(decide); needsMails {
		target.Mails = fault.About(route.Mails(x)...) // outside the lock, since it decodes the body
		x.World.Read(decide)
	}
	x.Entry.Faults = plan.Faults
	return plan
}

// fieldBytes is about what a field of a JSON body takes once it is read, beside its text.
const fieldBytes = 100

// readBody reports whether the request can go on.
func (g *Gateway) readBody(w http.ResponseWriter, x *simkit.Exchange, v *vendor) bool {
	terms := limits.Body{Most: g.env.Limits.BodyBytes, Factor: cmp.Or(v.BodyFactor, 4), Turn: &x.Turn}
	body, err := terms.Read(w, x.Request)
	if err == nil && x.Turn.Taken() {
		err = x.Turn.Need(x.Request.Context(), terms.Factor*len(body)+fieldBytes*bytes.Count(body, []byte(`":`)))
	}
	x.Body, x.Entry.Body = body, journal.Keep(body)
	if err == nil {
		return true
	}
	status, rule := limits.StatusOf(err), journal.OverLimit
	if status == http.StatusBadRequest {
		rule = journal.BadRequest
	}
	x.Find(rule.Found("%v", err))
	v.Refuse(x, status, err.Error())
	return false
}
