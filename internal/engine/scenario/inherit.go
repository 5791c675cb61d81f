package scenario

import (
	"reflect"
	"slices"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/rule"
)

// Inheritance is the layers of s as another sandbox can have them: without the
// accounts and credentials, which must be that sandbox's own, and without the
// seed, so that it draws its own. A layer that has none of those stays as it is.
func (l *Loader) Inheritance(s *Scenario) ([]*Layer, error) {
	layers := slices.Clone(s.Layers)
	for i, layer := range layers {
		if layer.doc.Seed == nil && layer.doc.Vendors == nil && layer.doc.History == nil && s.named(layer) == nil {
			continue
		}
		text, err := yaml.Marshal(l.shareable(s, layer))
		if err != nil {
			return nil, err
		}
		if layers[i], err = l.Parse(layer.Name, text); err != nil {
			return nil, err
		}
	}
	return layers, nil
}

// named lists the paths of the layer's rules that name a first account, which is called otherwise in another sandbox.
func (s *Scenario) named(layer *Layer) (paths []string) {
	note := func(c rule.Conditions, path string) {
		if rule.Portable(c, s.First).Account != c.Account {
			paths = append(paths, path+".account")
		}
	}
	for _, g := range layer.doc.groups() {
		for i := range g.Mailboxes {
			note(g.Mailboxes[i].Conditions, g.at("mailboxes", i))
		}
		for i := range g.Faults {
			note(g.Faults[i].Conditions, g.at("faults", i))
		}
	}
	return paths
}

func (l *Loader) shareable(s *Scenario, layer *Layer) *yaml.Node {
	root := new(decoder).expand(layer.root)
	removeKeys(root, "seed")
	for _, path := range s.named(layer) {
		locate(root, path).SetString(rule.FirstAccount)
	}
	if _, vendors := child(root, "vendors"); vendors != nil {
		for entry := range slices.Chunk(vendors.Content, 2) {
			credentials := s.Sections[l.VendorName(entry[0].Value)].Credentials()
			removeKeys(entry[1], append(schema.FieldNames(schema.Fields(reflect.TypeOf(credentials))), "accounts")...)
		}
	}
	if _, list := child(root, "history"); list != nil {
		var kept []*yaml.Node // only the first account has a counterpart in the other sandbox
		for i, h := range layer.doc.History {
			if h.Account == "" || h.Account == s.First[h.Vendor] {
				removeKeys(list.Content[i], "account")
				kept = append(kept, list.Content[i])
			}
		}
		list.Content = kept
	}
	return root
}

// expand copies a tree with its aliases and merges written out, so that any part of it can be removed.
func (d *decoder) expand(n *yaml.Node) *yaml.Node {
	n = resolve(n)
	copied := &yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value}
	if n.Kind == yaml.MappingNode {
		for _, p := range d.pairs(n) {
			copied.Content = append(copied.Content, d.expand(p.key), d.expand(p.value))
		}
		return copied
	}
	for _, item := range n.Content {
		copied.Content = append(copied.Content, d.expand(item))
	}
	return copied
}

func removeKeys(mapping *yaml.Node, keys ...string) {
	var kept []*yaml.Node
	for entry := range slices.Chunk(mapping.Content, 2) {
		if !slices.Contains(keys, entry[0].Value) {
			kept = append(kept, entry...)
		}
	}
	mapping.Content = kept
}

// Lacks names the layers of other that have faults or mailboxes, and that s does not have.
func (s *Scenario) Lacks(other *Scenario) (names []string) {
	for _, layer := range other.Layers {
		has := slices.ContainsFunc(s.Layers, func(own *Layer) bool { return own.Source == layer.Source })
		stages := slices.ContainsFunc(layer.doc.groups(), func(g group) bool {
			return len(g.Faults)+len(g.Mailboxes) > 0
		})
		if !has && stages {
			names = append(names, layer.Name)
		}
	}
	return names
}
