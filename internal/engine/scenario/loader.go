package scenario

import (
	"reflect"
	"slices"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
)

// Layer is one scenario file, checked as far as it can be on its own. It never changes.
type Layer struct {
	Name   string
	Source string // as UTF-8
	root   *yaml.Node
	doc    document
	expect []Expectation
}

// Description is the file's own line about itself.
func (l *Layer) Description() string { return l.doc.Description }

// Rules are the file's own, outside its phases.
func (l *Layer) Rules() Rules { return l.doc.Rules }

// Loader reads scenarios for a set of vendors. It is safe for concurrent use.
type Loader struct {
	Vendors []Vendor
	Lists   []List // what an expectation can count
}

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
		l.readExpectations(d, layer)
	}
	return layer, d.errs.tidy()
}

// ParseAlone is Parse for a layer that lies over no other. Its Rules have each `like` resolved.
func (l *Loader) ParseAlone(name string, data []byte) (*Layer, error) {
	layer, err := l.Parse(name, data)
	if err != nil {
		return nil, err
	}
	d, lender := &decoder{file: name}, newLender()
	lender.over(nil)
	own := layer.doc.groups()[0]
	for i := range own.Mailboxes {
		d.blameAt(layer.root, own.at("mailboxes", i), lender.resolve(&own.Mailboxes[i]))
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

// among blames path unless word is one of the candidates.
func among(path, kind, word string, candidates []string) error {
	if slices.Contains(candidates, word) {
		return nil
	}
	return schema.Blame(path, "%s", suggest.Unknown(kind, word, candidates))
}
