package scenario

import (
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/limits"
)

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }

// bounded reports whether the tree stays within the limits once its aliases
// are expanded. Every other walk can then recurse freely.
func (d *decoder) bounded(root *yaml.Node) bool {
	budget, text := limits.ScenarioNodes, limits.ScenarioText
	var walk func(n *yaml.Node, depth int) bool
	walk = func(n *yaml.Node, depth int) bool {
		budget--
		if budget < 0 {
			d.fail(n, "the scenario has more than %d values, counting what its aliases expand to", limits.ScenarioNodes)
			return false
		}
		text -= len(resolve(n).Value)
		if text < 0 {
			d.fail(n, "the scenario has more than %s of text, counting what its aliases expand to",
				limits.Size(limits.ScenarioText))
			return false
		}
		if depth > limits.JSONDepth {
			d.fail(n, "this is nested more than %d deep, or an alias contains itself", limits.JSONDepth)
			return false
		}
		for _, child := range resolve(n).Content {
			if !walk(child, depth+1) {
				return false
			}
		}
		return true
	}
	return walk(root, 0)
}

type pair struct{ key, value *yaml.Node }

// pairs lists a mapping's entries, followed by those that "<<" merges into it.
func (d *decoder) pairs(n *yaml.Node) []pair {
	var own, merged []pair
	seen := map[string]*yaml.Node{}
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, value := resolve(n.Content[i]), n.Content[i+1]
		switch first := seen[key.Value]; {
		case !d.expect(key, yaml.ScalarNode):
		case key.ShortTag() == "!!merge":
			merged = append(merged, d.merge(resolve(value))...)
		case first != nil:
			d.fail(key, "duplicate key %q; it is on line %d already", key.Value, first.Line)
		default:
			seen[key.Value] = key
			own = append(own, pair{key, value})
		}
	}
	for _, p := range merged {
		if seen[p.key.Value] == nil {
			seen[p.key.Value] = p.key
			own = append(own, p)
		}
	}
	return own
}

func (d *decoder) merge(n *yaml.Node) (merged []pair) {
	sources := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		sources = n.Content
	}
	for _, source := range sources {
		if d.expect(resolve(source), yaml.MappingNode) {
			merged = append(merged, d.pairs(resolve(source))...)
		}
	}
	return merged
}

// locate follows a dotted path down from n as far as it goes. It ends on the
// value if that is a single one, and otherwise on its key.
func locate(n *yaml.Node, path string) *yaml.Node {
	place := n
	for part := range strings.SplitSeq(path, ".") {
		key, value := child(resolve(n), part)
		if value == nil {
			break
		}
		n, place = value, key
		if value.Kind == yaml.ScalarNode && !isNull(value) {
			place = value
		}
	}
	return place
}

func child(n *yaml.Node, name string) (key, value *yaml.Node) {
	if i, err := strconv.Atoi(name); err == nil && n.Kind == yaml.SequenceNode && i < len(n.Content) {
		return n.Content[i], n.Content[i]
	}
	for i := 0; n.Kind == yaml.MappingNode && i+1 < len(n.Content); i += 2 {
		if n.Content[i].Value == name {
			return n.Content[i], n.Content[i+1]
		}
	}
	return nil, nil
}
