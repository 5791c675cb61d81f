package control

import (
	"iter"
	"net/http"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// RuleState is what a fault and a mailbox show beside what was written.
type RuleState struct {
	ID       string    `json:"id"`
	Phase    string    `json:"phase,omitempty" doc:"The one that it belongs to."`
	Hits     int       `json:"hits"`
	Seen     int       `json:"seen" doc:"How many it could have hit."`
	SetAt    time.Time `json:"set_at" doc:"What its window counts from."`
	Scripted bool      `json:"scripted" doc:"It is the scenario's, so a reset brings it back."`
	Layer    string    `json:"layer,omitempty" doc:"The name of the scenario's layer that has it."`
	Path     string    `json:"path,omitempty" doc:"Where that layer has it, such as phases.1.faults.0."`
	Period
}

// Period is when a rule or a phase is in force.
type Period struct {
	Standing rule.Standing `json:"standing" doc:"By the clock. A rule is also over once it has used up its times."`
	Starts   time.Time     `json:"starts"`
	Ends     time.Time     `json:"ends,omitzero" doc:"Left out if it never ends."`
}

func viewState(r *rule.State) RuleState {
	return RuleState{
		ID: r.ID, Phase: r.Phase, Hits: r.Hits, Seen: r.Seen, SetAt: r.SetAt,
		Scripted: r.Scripted, Layer: r.Place.Layer, Path: r.Place.Path,
		Period: Period{r.Standing(), r.Window.From, r.Window.Until},
	}
}

// FaultView is an item of /faults.
type FaultView struct {
	RuleState
	fault.Spec
}

// MailboxView is an item of /mailboxes.
type MailboxView struct {
	RuleState
	mailbox.Mailbox
}

// ruleRoutes serves the faults or the mailboxes: each is written as an S, kept as an R and shown as a V.
type ruleRoutes[S any, R rule.Armed[S], V any] struct {
	kind   rule.Kind
	plural string
	roster func(*sandbox.Tx) *rule.Roster[S, R]
	parse  func(c *controlapi.Call, body []byte) (S, error)
	view   func(R) V
}

func (s *server) faultRoutes() []controlapi.Route {
	return ruleRoutes[fault.Spec, *fault.Fault, FaultView]{
		kind: rule.Fault, plural: "faults",
		roster: func(tx *sandbox.Tx) *rule.Roster[fault.Spec, *fault.Fault] { return &tx.Faults.Roster },
		view:   func(f *fault.Fault) FaultView { return FaultView{viewState(&f.State), f.Spec} },
		parse: func(_ *controlapi.Call, body []byte) (fault.Spec, error) {
			return s.Sandboxes.Loader.ParseFault(controlapi.BodyName, body)
		},
	}.declare(s)
}

func (s *server) mailboxRoutes() []controlapi.Route {
	return ruleRoutes[mailbox.Mailbox, *mailbox.Rule, MailboxView]{
		kind: rule.Mailbox, plural: "mailboxes", parse: s.parseMailbox,
		roster: func(tx *sandbox.Tx) *rule.Roster[mailbox.Mailbox, *mailbox.Rule] { return &tx.Mailboxes.Roster },
		view:   func(r *mailbox.Rule) MailboxView { return MailboxView{viewState(&r.State), r.Mailbox} },
	}.declare(s)
}

func (s *server) parseMailbox(c *controlapi.Call, body []byte) (mailbox.Mailbox, error) {
	var under []mailbox.Mailbox
	c.World.Read(func(tx *sandbox.Tx) {
		for _, r := range tx.Mailboxes.Listed() {
			under = append(under, r.Mailbox)
		}
	})
	return s.Sandboxes.Loader.ParseMailbox(controlapi.BodyName, body, under)
}

func (r ruleRoutes[S, R, V]) declare(s *server) []controlapi.Route {
	path := controlapi.Sandbox + "/" + r.plural
	listing := controlapi.Listing[R, V]{View: r.view, Filters: []controlapi.Filter[R]{
		byVendor(s, func(armed R) string { return armed.When().Vendor }),
		controlapi.Equals("name", "Its name.", func(armed R) string { return armed.When().Name }),
		controlapi.Equals("phase", "Its phase.", func(armed R) string { return armed.Own().Phase }),
	}}
	listing.Say = func(_ *sandbox.Tx, armed R) string { return "the " + string(r.kind) + " " + armed.Own().ID }
	listing.Items = func(tx *sandbox.Tx) (iter.Seq[R], int) { return r.newest(tx), 0 }
	one, all := capital(string(r.kind)), capital(r.plural)
	return []controlapi.Route{
		controlapi.List(path, "The "+r.plural+", with their hit counts", listing).Named("list" + all),
		controlapi.Create(path, "Add a "+string(r.kind), r.add).Named("add" + one).Takes(*new(S)),
		controlapi.Delete(path, "Delete every "+string(r.kind), func(c *controlapi.Call) error {
			c.World.Do(func(tx *sandbox.Tx) { r.roster(tx).Clear() })
			return nil
		}).Named("clear" + all),
		controlapi.Delete(path+"/{id}", "Delete one "+string(r.kind), r.remove).Named("remove" + one),
	}
}

func (r ruleRoutes[S, R, V]) newest(tx *sandbox.Tx) iter.Seq[R] {
	roster := r.roster(tx)
	if roster.AddedFirst {
		return slices.Values(roster.Listed())
	}
	return controlapi.Backward(roster.Listed())
}

func (r ruleRoutes[S, R, V]) add(c *controlapi.Call) (view V, err error) {
	body, err := c.Body()
	if err != nil {
		return view, err
	}
	spec, err := r.parse(c, body)
	if err != nil {
		return view, err
	}
	c.World.Do(func(tx *sandbox.Tx) {
		if armed, full := r.roster(tx).Add(spec); full != nil {
			err = controlapi.Fail(http.StatusTooManyRequests, "%v", full)
		} else {
			view = r.view(armed)
		}
	})
	return view, err
}

func (r ruleRoutes[S, R, V]) remove(c *controlapi.Call) (err error) {
	c.World.Do(func(tx *sandbox.Tx) {
		if !r.roster(tx).Remove(c.Var("id")) {
			err = controlapi.Fail(http.StatusNotFound, "there is no %s %q in this sandbox", r.kind, c.Var("id"))
		}
	})
	return err
}
