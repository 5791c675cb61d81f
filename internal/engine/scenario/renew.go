package scenario

import (
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// Renaming is what the accounts of one sandbox are called in a copy of it, by vendor.
type Renaming map[string]map[string]string

// Of is an account's new name. Without a vendor, it is that of any vendor's account.
func (r Renaming) Of(vendor, account string) string {
	vendors := []string{vendor}
	if vendor == "" {
		vendors = slices.Sorted(maps.Keys(r))
	}
	for _, vendor := range vendors {
		if renamed, known := r[vendor][account]; known {
			return renamed
		}
	}
	return account
}

// Renew is s for a sandbox with another secret. The credentials that s itself names stay, unless all are to be new.
// A layer that has one of those, or names an account that changes, is written anew. Any other stays as it is.
func (l *Loader) Renew(s *Scenario, secret string, all bool) (*Scenario, Renaming, error) {
	if secret == s.secret && !all {
		return s, nil, nil
	}
	layers, err := l.rewrite(s.Layers, func(root *yaml.Node) bool { return all && l.saltIdentities(root, secret) })
	if err != nil {
		return nil, nil, err
	}
	// Its histories still have the old names, so it is not yet whole.
	accounts, err := l.layOver(secret, layers)
	if err != nil {
		return nil, nil, err
	}
	renaming := Renaming{}
	for vendor, section := range s.Sections {
		renaming[vendor] = map[string]string{}
		after := accounts.Sections[vendor].AccountNames()
		for i, before := range section.AccountNames() {
			renaming[vendor][before] = after[i]
		}
	}
	if layers, err = l.rewrite(layers, func(root *yaml.Node) bool { return l.rename(root, renaming) }); err != nil {
		return nil, nil, err
	}
	renewed, err := l.Compose(secret, layers...)
	return renewed, renaming, err
}

// rewrite replaces each layer whose tree edit changes.
func (l *Loader) rewrite(layers []*Layer, edit func(root *yaml.Node) bool) ([]*Layer, error) {
	layers = slices.Clone(layers)
	for i, layer := range layers {
		if layer.root == nil {
			continue
		}
		if root := new(decoder).expand(layer.root); edit(root) {
			text, err := yaml.Marshal(root)
			if err != nil {
				return nil, err
			}
			if layers[i], err = l.Parse(layer.Name, text); err != nil {
				return nil, err
			}
		}
	}
	return layers, nil
}

func (l *Loader) saltIdentities(root *yaml.Node, secret string) (changed bool) {
	for _, v := range l.Vendors {
		for _, word := range v.words() {
			for _, path := range v.Identity {
				for _, account := range []string{"", "accounts."} {
					for _, value := range scalars(root, strings.Split("vendors."+word+"."+account+path, ".")) {
						value.SetString(salt(value.Value, secret))
						changed = true
					}
				}
			}
		}
	}
	return changed
}

// scalars lists the texts at a path, in every item of each list on the way.
func scalars(n *yaml.Node, path []string) (found []*yaml.Node) {
	switch {
	case n.Kind == yaml.SequenceNode:
		for _, item := range n.Content {
			found = append(found, scalars(item, path)...)
		}
	case len(path) > 0:
		if _, value := child(n, path[0]); value != nil {
			return scalars(value, path[1:])
		}
	case n.Kind == yaml.ScalarNode && !isNull(n):
		return []*yaml.Node{n}
	}
	return found
}

// longCredential is the length from which one is taken to have a fixed length.
const longCredential = 32

// salt makes a credential a sandbox's own, and keeps its form: an address, a host name or a long key stays one.
func salt(credential, secret string) string {
	sum := sha256.Sum256([]byte(secret + credential))
	tag := "s" + hex.EncodeToString(sum[:4])
	if at := strings.LastIndex(credential, "@"); at >= 0 {
		return credential[:at+1] + tag + "." + credential[at+1:]
	} else if runes := []rune(credential); len(runes) >= longCredential {
		return tag + string(runes[len(tag):])
	}
	return tag + "." + credential
}

// rename gives the rules, histories and expectations under n their accounts' new names.
func (l *Loader) rename(n *yaml.Node, r Renaming) (changed bool) {
	if _, account := child(n, "account"); account != nil && account.Kind == yaml.ScalarNode {
		var vendor string
		if _, word := child(n, "vendor"); word != nil {
			vendor = l.VendorName(word.Value)
		}
		if renamed := r.Of(vendor, account.Value); renamed != account.Value {
			account.SetString(renamed)
			changed = true
		}
	}
	for i, value := range n.Content {
		// A fault's reply and a vendor's section are users' own text, which may have that key too.
		own := n.Kind == yaml.MappingNode && i > 0 &&
			slices.Contains([]string{"body", "headers", "vendors"}, n.Content[i-1].Value)
		changed = !own && l.rename(value, r) || changed
	}
	return changed
}
