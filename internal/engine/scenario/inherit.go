package scenario

import (
	"reflect"
	"slices"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/schema"
)

// Inheritance is the layers of s as another sandbox can have them: without the
// accounts and credentials, which must be that sandbox's own, and without the
// seed, so that it draws its own. A layer that has none of those stays as it is.
func (l *Loader) Inheritance(s *Scenario) ([]*Layer, error) {
	layers := slices.Clone(s.Layers)
	for i, layer := range layers {
		if layer.doc.Seed == nil && layer.doc.Vendors == nil && layer.doc.History == nil {
			continue
		}
		text, err := yaml.Marshal(s.shareable(layer))
		if err != nil {
			return nil, err
		}
		if layers[i], err = l.Parse(layer.Name, text); err != nil {
			return nil, err
		}
	}
	return layers, nil
}

func (s *Scenario) shareable(layer *Layer) *yaml.Node {
	root := new(decoder).expand(layer.root)
	removeKeys(root, "seed")
	if _, vendors := child(root, "vendors"); vendors != nil {
		for name, section := range s.Sections {
			if _, node := child(vendors, name); node != nil {
				removeKeys(node, "accounts")
				removeKeys(node, schema.FieldNames(schema.Fields(reflect.TypeOf(section.Credentials())))...)
			}
		}
	}
	if _, list := child(root, "history"); list != nil {
		var kept []*yaml.Node // only the first account has a counterpart in the other sandbox
		for i, h := range layer.doc.History {
			if h.Account == "" || h.Account == s.Sections[h.Vendor].AccountNames()[0] {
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
		if !has && len(layer.doc.Faults)+len(layer.doc.Mailboxes) > 0 {
			names = append(names, layer.Name)
		}
	}
	return names
}
