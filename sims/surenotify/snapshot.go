package surenotify

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"time"

	"github.com/mockmail/mockmail/internal/engine/callback"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
)

// Surenotify's folder of a snapshot.
type (
	savedAccount struct {
		Key      string                  `cbor:"key"`
		Webhooks map[int]*webhook        `cbor:"webhooks"` // null for one that was deleted
		Domains  map[string]*savedDomain `cbor:"domains"`
	}
	savedDomain struct {
		Created  time.Time `cbor:"created"`
		Verified bool      `cbor:"verified"`
	}
	savedMail struct {
		Letter    snapshot.Shared[savedLetter] `cbor:"letter"`
		ToName    string                       `cbor:"to_name,omitempty"`
		Variables []savedVariable              `cbor:"variables,omitempty"`
	}
	savedLetter struct {
		FromName    string `cbor:"from_name"`
		From        string `cbor:"from"`
		Content     string `cbor:"content"`
		Unsubscribe string `cbor:"unsubscribe,omitempty"`
		BaseURL     string `cbor:"base_url,omitempty"`
		Size        int    `cbor:"size"`
	}
	savedVariable struct {
		Name  string `cbor:"name"`
		Value []byte `cbor:"value"` // JSON
	}
)

func save(tx *sandbox.Tx, messages []*message.Message, out *snapshot.Folder) {
	snapshot.PutMap(out, "accounts", allChanges(tx), func(key string, c *changes) savedAccount {
		a := savedAccount{key, maps.Clone(c.webhooks), map[string]*savedDomain{}}
		for domainName, d := range c.domains {
			a.Domains[domainName] = nil // it was deleted
			if d != nil {
				a.Domains[domainName] = &savedDomain{d.created, d.verified}
			}
		}
		return a
	})
	letters := snapshot.Numbering[*letter]{}
	snapshot.PutEach(out, "mails", messages, func(m *message.Message) savedMail { return m.Mail.(*mail).save(letters) })
}

func (ml *mail) save(letters snapshot.Numbering[*letter]) savedMail {
	v := savedMail{ToName: ml.toName, Letter: snapshot.Share(letters, ml.letter, func() *savedLetter {
		return &savedLetter{ml.from.Name, ml.from.Address, ml.content, ml.unsubscribe, ml.baseURL, ml.size}
	})}
	for _, each := range ml.variables {
		v.Variables = append(v.Variables, savedVariable{each.name, each.value})
	}
	return v
}

func load(tx *sandbox.Tx, in *sandbox.Loading) error {
	err := snapshot.Each(in.Source, "accounts", func(a *savedAccount) error {
		return a.load(customer{tx, in.Account(a.Key)}.changes())
	})
	var letters []*letter
	loadLetter := func(v *savedLetter) (*letter, error) {
		return &letter{
			world: tx, from: mimemsg.Party{Name: v.FromName, Address: v.From}, content: v.Content,
			unsubscribe: v.Unsubscribe, baseURL: in.BaseURL(v.BaseURL), size: v.Size,
		}, snapshot.Counts(v.Size)
	}
	return cmp.Or(err, sandbox.LoadMails(in, "mails", func(_ *message.Message, v *savedMail) (message.Mail, error) {
		l, err := snapshot.Resolve(&letters, v.Letter, loadLetter)
		if err != nil {
			return nil, err
		}
		ml := &mail{letter: l, toName: v.ToName, variables: make(variables, len(v.Variables))}
		for i, each := range v.Variables {
			if !json.Valid(each.Value) || i >= maxVariables {
				return nil, errors.New("a mail has too many variables, or one that is not JSON")
			}
			ml.variables[i] = variable{each.Name, each.Value}
		}
		return ml, nil
	}))
}

func (a *savedAccount) load(into *changes) error {
	for kind, hook := range a.Webhooks {
		if kind < firstType || kind > lastType ||
			hook != nil && (hook.Type != kind || callback.CheckURL(hook.URL) != nil) {
			return errors.New("a webhook has a wrong type or URL")
		}
		into.webhooks[kind] = hook
	}
	for domainName, d := range a.Domains {
		into.domains[domainName] = nil
		if d != nil {
			into.domains[domainName] = &domain{d.Created, d.Verified}
		}
	}
	return nil
}
