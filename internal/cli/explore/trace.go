package explore

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/rule"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// mostEvents bounds the timeline of a run that has gone wild.
const mostEvents = 50_000

// trace is a sandbox.Observer that follows one run of the command. Once it is closed, it can be read without its lock.
type trace struct {
	sandbox.Deaf
	refusers []string // the vendors that can refuse a recipient
	storms   *storms  // nil in a clean run
	mostKept int      // messages, in one sandbox

	mu       sync.Mutex
	open     bool
	current  map[string]*world // by sandbox
	worlds   []*world
	events   []event
	findings map[journal.Code]bool
	hits     map[string]int // by the rule's title
	repeats  map[call]int   // how often each request was made
	sawFinal bool           // a mail has bounced for good, or drawn a complaint

	struck      map[ruleKey]bool // the script's rules that have hit something
	served      bool             // a mail was accepted, or a request was not refused for a mistake
	refusal     string           // the first such mistake
	serverFault string           // what mockmail has failed to do
	droppedMail bool             // by retention
}

// ruleKey is a rule of the script, in whichever sandbox.
type ruleKey struct {
	kind rule.Kind
	id   string
}

// world is what has happened in a sandbox between two resets. Faults count afresh in each.
type world struct {
	counts    map[site]int
	touches   []touch
	mails     []mail
	posts     map[int]*post        // by id
	hurried   map[string]time.Time // the mails whose callbacks came early, and when they were sent
	wasStruck bool
}

// post is a callback that has been attempted or dropped.
type post struct {
	callback.Call
	id       int
	faulted  bool
	answered bool
	late     bool      // after the last fault had struck
	heard    time.Time // when its first attempt ended
}

// event is a line of a timeline.
type event struct {
	at     time.Time
	world  *world
	text   string
	struck bool
}

func newTrace(refusers []string, s *storms, mostKept int) *trace {
	return &trace{
		refusers: refusers, storms: s, mostKept: mostKept, current: map[string]*world{}, struck: map[ruleKey]bool{},
		findings: map[journal.Code]bool{}, hits: map[string]int{}, repeats: map[call]int{},
	}
}

// listen starts or ends the part of the run that counts.
func (t *trace) listen(open bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.open = open
}

func (t *trace) in(box string, note func(*world)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.open {
		return
	}
	w := t.current[box]
	if w == nil {
		w = &world{counts: map[site]int{}, posts: map[int]*post{}, hurried: map[string]time.Time{}}
		t.current[box], t.worlds = w, append(t.worlds, w)
	}
	note(w)
}

func (t *trace) tell(w *world, struck bool, format string, args ...any) {
	if len(t.events) < mostEvents {
		t.events = append(t.events, event{time.Now(), w, fmt.Sprintf(format, args...), struck})
	}
}

func (w *world) reach(s site, traits trait) {
	w.counts[s]++
	if len(w.touches) < mostEvents || w.counts[s] == 1 { // the first call of each site is tried first
		w.touches = append(w.touches, touch{point{s, w.counts[s]}, traits, w.wasStruck})
	}
}

// Began implements sandbox.Observer.
func (t *trace) Began(box string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.current, box)
}

// Stage implements sandbox.Observer.
func (t *trace) Stage(box, vendor string, stage fault.SMTP) {
	t.in(box, func(w *world) { w.reach(site{overSMTP, vendor, string(stage)}, 0) })
}

// Request implements sandbox.Observer.
func (t *trace) Request(box string, r *journal.Request) {
	if r.Vendor == "" || r.Operation == "" || isVisit(r) {
		return
	}
	t.in(box, func(w *world) {
		for _, s := range sitesOf(r) {
			w.reach(s, 0)
		}
		t.noteRefusal(r)
		c := callOf(r)
		t.repeats[c]++
		if r.Faults != nil && r.Protocol == "http" {
			for _, id := range r.Messages {
				w.hurried[id] = time.Now()
			}
		}
		if t.storms != nil && r.Faults != nil {
			t.storms.count(c, describeCall(r))
		}
		t.tell(w, false, "%s: %s%s", describeCall(r), describeReply(r), w.describeMails(r.Messages))
	})
}

func (t *trace) noteRefusal(r *journal.Request) {
	i := slices.IndexFunc(r.Findings, func(f *journal.Finding) bool { return f.Severity == journal.Error })
	if i < 0 || r.Protocol == "http" && r.Status < http.StatusBadRequest {
		t.served = true
	} else if t.refusal == "" {
		t.refusal = fmt.Sprintf("%s: %.200s", r.Findings[i].Code, r.Findings[i].Message)
	}
}

// Accepted implements sandbox.Observer.
func (t *trace) Accepted(box string, m *message.Message) {
	t.in(box, func(w *world) {
		traits := trait(0)
		if slices.Contains(t.refusers, m.Vendor) {
			traits = refusable
		}
		s := site{asMail, m.Vendor, ""}
		w.reach(s, traits)
		w.mails = append(w.mails, mail{m.ID, point{s, w.counts[s]}, m.To, m.Subject})
		t.served, t.droppedMail = true, t.droppedMail || len(w.mails) > t.mostKept
	})
}

// Deleted implements sandbox.Observer. Every sandbox is deleted at last, when the server closes.
// Retention drops the oldest mail first, for whichever of its bounds.
func (t *trace) Deleted(box *sandbox.Sandbox, tx *sandbox.Tx) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if w := t.current[box.ID]; w != nil && len(w.mails) > 0 && tx.Messages.Get(w.mails[0].id) == nil {
		t.droppedMail = true
	}
}

// Step implements sandbox.Observer.
func (t *trace) Step(box string, m *message.Message, e message.Event) {
	if e.Step.Final() {
		t.in(box, func(w *world) {
			t.sawFinal = true
			if e.Step.Do == mailbox.Bounce {
				t.tell(w, false, "the mail to %s bounces", m.To)
			}
		})
	}
}

// Callback implements sandbox.Observer.
func (t *trace) Callback(box string, c *callback.Callback) {
	if c.URL == "" || c.Resent {
		return
	}
	t.in(box, func(w *world) {
		if w.posts[c.ID] == nil {
			w.posts[c.ID] = &post{Call: c.Call, id: c.ID, faulted: c.Fault != "", late: w.wasStruck, heard: time.Now()}
		}
		result := "never sent"
		if n := len(c.Attempts); n > 0 {
			last := c.Attempts[n-1]
			w.posts[c.ID].answered = w.posts[c.ID].answered || last.Status != 0
			result = cmp.Or(last.Error, fmt.Sprint("the app answers ", last.Status))
		}
		t.tell(w, false, "the %s callback for %s: %s", c.Event, c.Mail.To, result)
	})
}

// Finding implements sandbox.Observer.
func (t *trace) Finding(box string, f *journal.Finding) {
	t.in(box, func(w *world) {
		t.findings[f.Code] = true
		if f.Code == journal.InternalError.Code || f.Code == "callback-queue-full" {
			t.serverFault = f.Message + ". " + f.Remedy
		}
		// A mistake in a retry or a lookup is often the cause.
		if f.RequestID != 0 && f.Severity == journal.Error || slices.Contains(Rules(), Rule(f.Code)) {
			t.tell(w, false, "finding %s: %.200s", f.Code, f.Message)
		}
	})
}

// Rule implements sandbox.Observer.
func (t *trace) Rule(box *sandbox.Sandbox, r *rule.State, hits int) {
	if hits == 0 {
		return
	}
	t.in(box.ID, func(w *world) {
		t.hits[r.Title] += hits
		if r.Hidden() {
			t.struck[ruleKey{r.Kind, r.ID}] = true
		}
		if r.Hits == hits { // its first
			w.wasStruck = true
			for i := range w.touches {
				w.touches[i].late = false
			}
			for _, p := range w.posts {
				p.late = false
			}
			t.tell(w, true, "%s", r.Title)
		}
	})
}
