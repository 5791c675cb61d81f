package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/mockmail/mockmail/internal/base/ids"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// Loading is a vendor's folder of a snapshot, and what the vendor needs to make that fit its new sandbox.
type Loading struct {
	*snapshot.Source
	// Messages are those that Save was given, in the same order.
	Messages []*message.Message

	vendor   string
	renaming scenario.Renaming
	oldHome  string // the URL of the server that wrote it, if that was another
	home     string
}

// Account is what an account is called now, which differs if the sandbox has got other credentials.
func (in *Loading) Account(name string) string { return in.renaming.Of(in.vendor, name) }

// BaseURL is for the start of a link that leads to the server, under whichever name a request has used.
// If another server wrote the snapshot, it is empty, and HomeURL applies.
func (in *Loading) BaseURL(saved string) string {
	if in.oldHome != "" {
		return ""
	}
	return saved
}

// Rehome is for a URL that a client chose. If that was the other server's own, it leads to this one.
func (in *Loading) Rehome(url string) string {
	if in.oldHome != "" && strings.TrimRight(url, "/") == in.oldHome {
		return in.home
	}
	return url
}

// LoadMails reads a part that has a value for each message, and gives each its Mail.
func LoadMails[S any](in *Loading, name string, load func(*message.Message, *S) (message.Mail, error)) error {
	left := in.Messages
	return snapshot.Each(in.Source, name, func(v *S) (err error) {
		if len(left) == 0 {
			return errors.New("it has more mails than there are messages")
		}
		left[0].Mail, err = load(left[0], v)
		left = left[1:]
		return err
	})
}

// load fills a world that has only its scenario. No timer fires, since the world is not yet its sandbox's.
func (w *World) load(in *snapshot.Source, v *saved, how Restoring, r scenario.Renaming) (err error) {
	w.lock()
	defer w.unlock()
	defer func() {
		if recovered := recover(); recovered != nil {
			err = in.Blame("", fmt.Errorf("%v", recovered))
		}
	}()
	tx := w.tx
	if err := tx.loadStage(v); err != nil {
		return in.Blame("sandbox", err)
	}
	loading := Loading{Source: in, renaming: r}
	if !how.Own && v.HomeURL != tx.HomeURL() {
		loading.oldHome, loading.home = v.HomeURL, tx.HomeURL()
	}
	for _, part := range []func() error{
		func() error { return tx.loadRules(in, r) },
		func() error { return tx.loadMemories(in, r) },
		func() error { return tx.Journal.Load(in, r.Of) },
		func() error { return tx.loadMessages(loading) },
		func() error { return tx.Callbacks.Load(in, func(c *callback.Call) error { return tx.adopt(c, r) }) },
	} {
		if err := cmp.Or(part(), tx.checkFit()); err != nil {
			return err
		}
	}
	tx.restraint = min(max(v.Restraint, how.Restraint), UntilReleased)
	tx.Clock.SetPace(v.Frozen || how.Freeze, v.Speed) // it runs from here on
	w.faulty.Store(len(tx.Faults.All()) > 0)
	return nil
}

// checkFit refuses a world that has more by now than the server could keep.
func (tx *Tx) checkFit() error {
	if !tx.box.registry.Memory.Fits(tx.Shelf.Bytes()) {
		return fmt.Errorf("%w: its sandbox does not fit; raise --max-memory", snapshot.ErrTooLarge)
	}
	return nil
}

func (tx *Tx) loadStage(v *saved) (err error) {
	if v.Now.Before(clock.Earliest) || v.Now.After(clock.Latest) || v.PhasesFrom.After(clock.Latest) ||
		!(v.Speed > 0 && v.Speed <= clock.MaxSpeed) {
		return errors.New("its clock is out of range")
	}
	tx.Clock.Set(v.Now)
	s := tx.Scenario()
	tx.Began, tx.streams = v.Began, map[string]ids.Stream{}
	tx.Stage.Seed, tx.Stage.First, tx.Stage.Phases = v.Seed, s.First, s.PhasesFrom(v.PhasesFrom)
	for name, position := range v.Streams {
		if tx.streams[name], err = ids.From(position); err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) loadRules(in *snapshot.Source, r scenario.Renaming) error {
	const name = "an added rule"
	loader := tx.box.registry.Loader
	err := tx.Faults.Load(in.Sub("faults"), tx.Scenario().Faults(), func(text []byte) (fault.Spec, error) {
		spec, err := loader.ParseFault(name, text)
		spec.Account = r.Of(spec.Vendor, spec.Account)
		return spec, err
	})
	return cmp.Or(err, tx.Faults.LoadMeters(in.Sub("faults"), r.Of),
		tx.Mailboxes.Load(in.Sub("mailboxes"), tx.Scenario().Mailboxes(), func(text []byte) (mailbox.Mailbox, error) {
			m, err := loader.ParseResolvedMailbox(name, text)
			m.Account = r.Of(m.Vendor, m.Account)
			return m, err
		}))
}

func (r *Registry) checkVendor(name string) error {
	if r.vendor(name) == nil {
		return fmt.Errorf("there is no vendor %.40q", name)
	}
	return nil
}

func (tx *Tx) loadMessages(in Loading) error {
	registry := tx.box.registry
	loader := message.Loader{
		Rename: in.renaming.Of, CheckVendor: registry.checkVendor, CheckStep: registry.Loader.CheckStored,
	}
	byVendor, err := loader.Load(tx.Messages, in.Source)
	// The messages tell the size of their mails, which are yet to be read.
	if err = cmp.Or(err, tx.checkFit()); err != nil {
		return err
	}
	for _, v := range registry.Vendors {
		own, messages := in, byVendor[v.Name]
		own.Source, own.Messages, own.vendor = in.Sub(vendorFolder+v.Name), messages, v.Name
		err := v.Load(tx, &own)
		if err == nil && len(messages) > 0 && messages[len(messages)-1].Mail == nil {
			err = errors.New("it lacks the mail of a message")
		}
		if err != nil {
			return in.Blame(vendorFolder+v.Name, err)
		}
		for _, m := range messages { // while nobody can be waiting for this world's lock
			m.ReadPlannedLinks()
		}
	}
	return nil
}

// adopt gives a callback to its account's new name, and with that, the signature that the new credentials make.
func (tx *Tx) adopt(c *callback.Call, r scenario.Renaming) error {
	if err := tx.box.registry.checkVendor(c.Vendor); err != nil {
		return err
	}
	if m := tx.Messages.Get(c.MessageID); c.Step < 0 || m != nil && c.Step >= len(m.Events) {
		return errors.New("a callback is about a step that has not happened")
	}
	if renamed := r.Of(c.Vendor, c.Account); renamed != c.Account {
		c.Account = renamed
		if v := tx.box.registry.vendor(c.Vendor); v.Sign != nil {
			v.Sign(tx, c)
		}
	}
	return nil
}
