package scenario

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/wire"
)

// Actual is what a sandbox has made of its scenario.
type Actual struct {
	Seed  int64 `json:"seed"`
	Clock Clock `json:"clock"`
	Rules
	Phases []Phase `json:"phases,omitempty"`
}

// Export writes one file that has the settings of s, and what a sandbox has made of it.
// Credentials that no layer names are left out, so that the file can run beside that sandbox.
func (l *Loader) Export(s *Scenario, actual Actual) ([]byte, error) {
	history := slices.Clone(s.History)
	for i := range history {
		if history[i].Account == s.First[history[i].Vendor] {
			history[i].Account = ""
		}
	}
	root := asTree(struct {
		Version int `json:"version"`
		Actual
		History []History `json:"history,omitempty"`
	}{Version, actual, history})
	vendors := &yaml.Node{Kind: yaml.MappingNode}
	for _, v := range l.Vendors {
		addEntry(vendors, v.Name, changes(s.Sections[v.Name], v.NewSection(s.secret)))
	}
	addEntry(root, "vendors", vendors)
	addEntry(root, "expect", expectTree(s.Expect))
	return encode(root)
}

func expectTree(expectations []Expectation) *yaml.Node {
	list := &yaml.Node{Kind: yaml.SequenceNode}
	for _, e := range expectations {
		item := asTree(e.Tally)
		item.Content = append(item.Content, asTree(e.List), asTree(e.Filters))
		list.Content = append(list.Content, item)
	}
	return list
}

// Text writes a value that is made of a scenario's types as YAML.
func Text(value any) ([]byte, error) { return encode(asTree(value)) }

func encode(root *yaml.Node) ([]byte, error) {
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err := encoder.Encode(root)
	return text.Bytes(), err
}

func addEntry(mapping *yaml.Node, key string, value *yaml.Node) {
	if len(value.Content) > 0 {
		mapping.Content = append(mapping.Content, asTree(key), value)
	}
}

// changes has the keys of a section that differ from its defaults.
func changes(section, defaults Section) *yaml.Node {
	var now, usual map[string]json.RawMessage
	_, _ = json.Unmarshal(wire.JSON(section), &now), json.Unmarshal(wire.JSON(defaults), &usual) // both are objects
	tree := asTree(section)
	for key := range now {
		if bytes.Equal(now[key], usual[key]) {
			removeKeys(tree, key)
		}
	}
	for entry := range slices.Chunk(tree.Content, 2) {
		dropEmpty(entry[1])
	}
	return tree
}

// dropEmpty removes the keys below n that say what leaving them out says.
func dropEmpty(n *yaml.Node) {
	for _, item := range n.Content {
		dropEmpty(item)
	}
	if n.Kind != yaml.MappingNode {
		return
	}
	var empty []string
	for entry := range slices.Chunk(n.Content, 2) {
		if v := entry[1]; isNull(v) ||
			v.Kind == yaml.ScalarNode && (v.Value == "" || v.Tag == "!!bool" && v.Value == "false") {
			empty = append(empty, entry[0].Value)
		}
	}
	removeKeys(n, empty...)
}

// asTree goes by way of JSON, whose names a scenario's types have, and keeps their order.
func asTree(value any) *yaml.Node {
	tokens := json.NewDecoder(bytes.NewReader(wire.JSON(value)))
	tokens.UseNumber()
	return readNode(tokens)
}

// readNode returns nil at the end of a list or an object.
func readNode(tokens *json.Decoder) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode}
	token, _ := tokens.Token() // the JSON is our own
	switch t := token.(type) {
	case json.Delim:
		n.Kind = map[json.Delim]yaml.Kind{'{': yaml.MappingNode, '[': yaml.SequenceNode}[t]
		if n.Kind == 0 {
			return nil
		}
		for item := readNode(tokens); item != nil; item = readNode(tokens) {
			n.Content = append(n.Content, item)
		}
	case string:
		n.Tag, n.Value = "!!str", t
		if strings.ContainsFunc(t, func(r rune) bool { return !unicode.IsPrint(r) }) || t == "<<" {
			n.Style = yaml.DoubleQuotedStyle
		}
	case bool:
		n.Tag, n.Value = "!!bool", strconv.FormatBool(t)
	default:
		n.Value = string(wire.JSON(t))
	}
	return n
}
