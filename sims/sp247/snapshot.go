package sp247

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// LINK's folder of a snapshot.
type (
	savedState struct {
		Invented  int               `cbor:"invented"`
		Receivers map[string]string `cbor:"receivers"`
	}
	savedMail struct {
		PlatformID   string    `cbor:"platform_id"`
		PartnerID    string    `cbor:"partner_id"`
		Gates        []string  `cbor:"gates,omitempty"`
		BounceGates  []string  `cbor:"bounce_gates,omitempty"`
		BounceDomain string    `cbor:"bounce_domain,omitempty"`
		Selector     string    `cbor:"selector,omitempty"`
		BaseLinkURL  string    `cbor:"base_link_url,omitempty"`
		Start        time.Time `cbor:"start"`
		Expires      time.Time `cbor:"expires"`
		FromName     string    `cbor:"from_name,omitempty"`
		ToName       string    `cbor:"to_name,omitempty"`
		Dated        bool      `cbor:"dated,omitempty"`

		Composed bool        `cbor:"composed,omitempty"`
		Bodies   []savedPart `cbor:"bodies,omitempty"`
		Parts    []savedPart `cbor:"parts,omitempty"`
		Data     []byte      `cbor:"data,omitempty"` // of a send
		OwnID    string      `cbor:"own_id,omitempty"`
	}
	savedPart struct {
		Type      string `cbor:"type"`
		Name      string `cbor:"name,omitempty"`
		ContentID string `cbor:"content_id,omitempty"`
		Inline    bool   `cbor:"inline,omitempty"`
		Data      []byte `cbor:"data"`
	}
	savedPoll struct {
		Mail   int       `cbor:"mail"` // its place among the mails
		At     time.Time `cbor:"at"`
		Warned bool      `cbor:"warned,omitempty"`
	}
)

func save(tx *sandbox.Tx, messages []*message.Message, out *snapshot.Folder) {
	snapshot.Put(out, "state", savedState{stateOf(tx).invented, maps.Clone(stateOf(tx).receivers)})
	snapshot.PutEach(out, "mails", messages, saveMail)
	var polls []savedPoll
	for i, m := range messages {
		if ml := m.Mail.(*mail); !ml.polled.IsZero() {
			polls = append(polls, savedPoll{i, ml.polled, ml.warned})
		}
	}
	snapshot.PutAll(out, "polls", slices.Values(polls))
}

func saveMail(m *message.Message) savedMail {
	ml := m.Mail.(*mail)
	v := savedMail{
		PlatformID: ml.platformID, PartnerID: ml.partnerID, Gates: ml.gates, BounceGates: ml.bounceGates,
		BounceDomain: ml.bounceDomain, Selector: ml.selector, BaseLinkURL: ml.baseLinkURL,
		Start: ml.start, Expires: ml.expires, FromName: ml.fromName, ToName: ml.toName, Dated: ml.dated,
	}
	saveParts := func(parts []mimemsg.Part) (saved []savedPart) {
		for _, p := range parts {
			saved = append(saved, savedPart(p))
		}
		return saved
	}
	switch c := ml.content.(type) {
	case *readyMade:
		v.Data, v.OwnID = c.data, c.ownID
	case *composed:
		v.Composed, v.Bodies, v.Parts = true, saveParts(c.bodies), saveParts(c.parts)
	}
	return v
}

func (s simulator) load(tx *sandbox.Tx, in *sandbox.Loading) error {
	saved, err := snapshot.Get[savedState](in.Source, "state")
	for _, url := range saved.Receivers {
		err = cmp.Or(err, callback.CheckURL(url))
	}
	*stateOf(tx) = state{saved.Invented, saved.Receivers}
	err = cmp.Or(err, sandbox.LoadMails(in, "mails", func(m *message.Message, v *savedMail) (message.Mail, error) {
		ml := v.load(m.Subject)
		ml.simulator, ml.sandboxID, ml.baseLinkURL = s, tx.SandboxID(), in.Rehome(v.BaseLinkURL)
		if len(v.BaseLinkURL) > limits.URLBytes || v.Composed && len(v.Bodies) == 0 {
			return nil, errors.New("a mail has too long a baseLinkUrl, or no body")
		}
		return ml, nil
	}))
	if err != nil {
		return err
	}
	return snapshot.Each(in.Source, "polls", func(p *savedPoll) error {
		if p.Mail < 0 || p.Mail >= len(in.Messages) || in.Messages[p.Mail].Mail == nil {
			return errors.New("it has a poll of no mail")
		}
		ml := in.Messages[p.Mail].Mail.(*mail)
		ml.polled, ml.warned = p.At, p.Warned
		return nil
	})
}

func (v *savedMail) load(subject string) *mail {
	ml := &mail{fromName: v.FromName, toName: v.ToName, dated: v.Dated, order: order{
		platformID: v.PlatformID, partnerID: v.PartnerID, gates: v.Gates, bounceGates: v.BounceGates,
		bounceDomain: v.BounceDomain, selector: v.Selector, start: v.Start, expires: v.Expires,
	}}
	loadParts := func(saved []savedPart) (parts []mimemsg.Part) {
		for _, p := range saved {
			parts = append(parts, mimemsg.Part(p))
		}
		return parts
	}
	if v.Composed {
		ml.content = &composed{title: subject, bodies: loadParts(v.Bodies), parts: loadParts(v.Parts)}
	} else {
		ml.content = &readyMade{title: subject, ownID: v.OwnID, data: v.Data}
	}
	return ml
}
