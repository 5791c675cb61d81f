package scenario

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

// Layer is one scenario file, checked as far as it can be on its own. It never changes.
type Layer struct {
	Name   string
	Source string // as UTF-8
	root   *yaml.Node
	doc    document
}

// Description is the file's own line about itself.
func (l *Layer) Description() string { return l.doc.Description }

// Loader reads scenarios for a set of vendors. It is safe for concurrent use.
type Loader struct{ vendors []Vendor }

// NewLoader returns a loader that knows the given vendors.
func NewLoader(vendors []Vendor) *Loader { return &Loader{vendors} }

// builtIn is scenarios/default.yaml, which has only mailboxes and names no vendor.
var builtIn = sync.OnceValue(func() *mailbox.Page {
	layer, err := new(Loader).Shipped("default")
	if err != nil {
		panic(err) // the file is part of the binary
	}
	d := &decoder{file: layer.Name}
	page := d.page(layer, nil)
	if err := d.errs.tidy(); err != nil {
		panic(err)
	}
	return page
})

// BuiltIn lists the mailboxes of the default scenario.
func BuiltIn() []mailbox.Mailbox { return builtIn().Mailboxes }

// Parse reads one file's content, as YAML or JSON. Its error is of type Errors.
func (l *Loader) Parse(name string, data []byte) (*Layer, error) {
	layer := &Layer{Name: name}
	d := &decoder{file: name}
	var err error
	layer.Source, layer.root, err = d.read(data)
	if err != nil || layer.root == nil {
		return layer, err
	}
	d.decode(layer.root, reflect.ValueOf(&layer.doc).Elem())
	if len(d.errs) == 0 {
		l.checkVendorWords(d, layer)
	}
	return layer, d.errs.tidy()
}

// Decode reads YAML or JSON into a pointer, as strictly as a scenario is read.
func Decode(name string, data []byte, into any) error {
	return decodeChecked(name, data, into, func() error { return nil })
}

func decodeChecked(name string, data []byte, into any, check func() error) error {
	d := &decoder{file: name}
	_, root, err := d.read(data)
	if err != nil {
		return err
	}
	if root == nil {
		root = &yaml.Node{Kind: yaml.MappingNode, Line: 1, Column: 1}
	}
	d.decode(root, reflect.ValueOf(into).Elem())
	if len(d.errs) == 0 {
		d.blame(root, check())
	}
	return d.errs.tidy()
}

func (d *decoder) read(data []byte) (text string, root *yaml.Node, err error) {
	text, err = decodeText(d.file, data)
	if err == nil {
		root, err = parseTree(d.file, text)
	}
	if err == nil && root != nil && !d.bounded(root) {
		err = d.errs.tidy()
	}
	return text, root, err
}

// Compose lays the layers, in order, over the built-in default. The secret
// makes the vendors' first accounts, as Vendor.NewSection describes.
func (l *Loader) Compose(secret string, layers ...*Layer) (*Scenario, error) {
	s := &Scenario{Layers: layers, Mailboxes: mailbox.Book{builtIn()}, Sections: map[string]Section{}}
	for _, v := range l.vendors {
		s.Sections[v.Name] = v.NewSection(secret)
	}
	for _, layer := range layers {
		d, doc := &decoder{file: layer.Name}, &layer.doc
		if doc.Seed != nil {
			s.Seed = doc.Seed
		}
		s.Clock = doc.Clock.Over(s.Clock)
		s.Mailboxes = slices.Insert(s.Mailboxes, 0, d.page(layer, s.Mailboxes))
		s.Faults = slices.Concat(doc.Faults, s.Faults)
		for _, name := range slices.Sorted(maps.Keys(doc.Vendors)) {
			if node := doc.Vendors[name]; node != nil {
				d.decode(node, reflect.ValueOf(s.Sections[name]).Elem())
			}
		}
		if err := d.errs.tidy(); err != nil {
			return nil, err
		}
	}
	return s, s.gatherHistory()
}

// gatherHistory comes last, since a later layer can change the accounts.
func (s *Scenario) gatherHistory() error {
	total := 0
	for _, layer := range s.Layers {
		d := &decoder{file: layer.Name}
		for i, h := range layer.doc.History {
			accounts := s.Sections[h.Vendor].AccountNames()
			if h.Account == "" {
				h.Account = accounts[0]
			}
			d.blame(layer.root, among(fmt.Sprintf("history.%d.account", i), "account", h.Account, accounts))
			total += h.Count
			if total > limits.History {
				d.blame(layer.root, schema.Blame(fmt.Sprintf("history.%d.count", i),
					"all histories together have at most %d messages", limits.History))
			}
			s.History = append(s.History, h)
		}
		if err := d.errs.tidy(); err != nil {
			return err
		}
	}
	return nil
}

// page resolves the layer's `like` against its own earlier mailboxes and those under it.
func (d *decoder) page(layer *Layer, under mailbox.Book) *mailbox.Page {
	named := map[string]*mailbox.Mailbox{}
	for _, p := range slices.Backward(under) {
		for i := range p.Mailboxes {
			named[p.Mailboxes[i].Name] = &p.Mailboxes[i]
		}
	}
	delete(named, "")
	mailboxes := slices.Clone(layer.doc.Mailboxes)
	for i := range mailboxes {
		m := &mailboxes[i]
		if other := named[m.Like]; other != nil {
			m.Borrow(other)
			if m.Timeline == nil { // "like: disposable" means delivered, whatever matches next
				m.Timeline = under.Lookup(other.Match).Timeline
			}
		} else if m.Like != "" && len(d.errs) < maxErrors {
			d.blame(layer.root,
				among(fmt.Sprintf("mailboxes.%d.like", i), "mailbox", m.Like, slices.Sorted(maps.Keys(named))))
		}
		if m.Name != "" {
			named[m.Name] = m
		}
	}
	return mailbox.NewPage(mailboxes)
}

// among blames path unless word is one of the candidates.
func among(path, kind, word string, candidates []string) error {
	if slices.Contains(candidates, word) {
		return nil
	}
	return schema.Blame(path, "%s", suggest.Unknown(kind, word, candidates))
}

// Schema describes a scenario file to editors.
func (l *Loader) Schema() *schema.Schema {
	s := schema.Input(reflect.TypeFor[document]())
	s.Dialect, s.Title = "http://json-schema.org/draft-07/schema#", "mockmail scenario"
	s.Properties["version"].Minimum, s.Properties["version"].Maximum = new(float64(Version)), new(float64(Version))
	vendors := s.Properties["vendors"]
	vendors.Additional, vendors.Properties = false, map[string]*schema.Schema{}
	for _, v := range l.vendors {
		vendors.Properties[v.Name] = schema.Input(reflect.TypeOf(v.NewSection("")))
	}
	for list, names := range map[string][]string{"faults": l.names(anyVendor), "history": l.names(sender)} {
		vendor := s.Properties[list].Items.Properties["vendor"]
		vendor.AnyOf, vendor.Type, vendor.Enum = nil, "string", names
	}
	return s
}
