package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
)

// List is a list of the control API, as far as an expectation can ask about it.
type List struct {
	Name    string
	Filters []Filter
}

// Filter is one of a List's.
type Filter struct {
	Name, Doc string
	Choices   []string // nil if any text will do
}

// Expectation is how many items of a list must pass some filters.
type Expectation struct {
	Tally
	List    string
	Filters map[string]string
}

// Tally is the part of an expectation that is the same for every list.
type Tally struct {
	Name  string `json:"name,omitempty" doc:"What the verdict calls it."`
	Count *int   `json:"count,omitempty" min:"0" doc:"Exactly this many. Without count, min or max: at least one."`
	Min   *int   `json:"min,omitempty" min:"0" doc:"At least this many."`
	Max   *int   `json:"max,omitempty" min:"0" doc:"At most this many."`
}

// Check implements schema.Checker.
func (t *Tally) Check() error {
	switch {
	case t.Count != nil && (t.Min != nil || t.Max != nil):
		return schema.Blame("count", "count goes with neither min nor max")
	case t.Min != nil && t.Max != nil && *t.Min > *t.Max:
		return schema.Blame("max", "max must not be less than min")
	}
	return nil
}

// Bounds is the fewest and the most that pass. Most is nil if there is no such number.
func (t *Tally) Bounds() (fewest int, most *int) {
	most = cmp.Or(t.Count, t.Max)
	if least := cmp.Or(t.Count, t.Min); least != nil {
		return *least, most
	} else if most != nil {
		return 0, most
	}
	return 1, nil
}

// Title is the name, or else what the expectation asks.
func (e *Expectation) Title() string {
	words := []string{e.List}
	for _, name := range slices.Sorted(maps.Keys(e.Filters)) {
		words = append(words, name+"="+e.Filters[name])
	}
	return cmp.Or(e.Name, strings.Join(words, " "))
}

func (l *Loader) listNames() (names []string) {
	for _, list := range l.Lists {
		names = append(names, list.Name)
	}
	return names
}

func (l *Loader) readExpectations(d *decoder, layer *Layer) {
	if len(layer.doc.Expect) > limits.Expectations {
		d.blame(layer.root, schema.Blame("expect", "a scenario has at most %d expectations", limits.Expectations))
		return
	}
	for _, node := range layer.doc.Expect {
		if d.expect(node, yaml.MappingNode) {
			layer.expect = append(layer.expect, l.readExpectation(d, node))
		}
	}
}

// readExpectation is written out, since one of an expectation's keys is the name of a list.
func (l *Loader) readExpectation(d *decoder, n *yaml.Node) (e Expectation) {
	before, lists, own := len(d.errs), l.listNames(), schema.Names[Tally]()
	tally := &yaml.Node{Kind: yaml.MappingNode, Line: n.Line, Column: n.Column}
	for _, p := range d.pairs(n) {
		switch i := slices.Index(lists, p.key.Value); {
		case slices.Contains(own, p.key.Value):
			tally.Content = append(tally.Content, p.key, p.value)
		case i < 0:
			d.fail(p.key, "%s", suggest.Unknown("key", p.key.Value, slices.Concat(own, lists)))
		case e.List != "":
			d.fail(p.key, "%s and %s cannot be one expectation: write two", e.List, p.key.Value)
		default:
			e.List, e.Filters = lists[i], l.readFilters(d, resolve(p.value), l.Lists[i])
		}
	}
	d.decode(tally, reflect.ValueOf(&e.Tally).Elem())
	if e.List == "" && len(d.errs) == before {
		d.fail(n, "this expectation counts nothing: give it one of %s", strings.Join(lists, ", "))
	}
	return e
}

// readFilters is stricter than a query: a mistyped word would match nothing, and so meet "max: 0".
func (l *Loader) readFilters(d *decoder, n *yaml.Node, list List) map[string]string {
	filters := map[string]string{}
	if isNull(n) || !d.expect(n, yaml.MappingNode) {
		return filters
	}
	var names []string
	for _, f := range list.Filters {
		names = append(names, f.Name)
	}
	for _, p := range d.pairs(n) {
		name, value := p.key.Value, resolve(p.value)
		want := value.Value
		if name == "vendor" {
			want = l.VendorName(want)
		}
		switch i := slices.Index(names, name); {
		case i < 0:
			d.fail(p.key, "%s", suggest.Unknown("filter", name, names))
		case !d.expect(value, yaml.ScalarNode):
		case want == "" || isNull(value):
			d.fail(p.key, "the filter %s is empty: give it a value, or leave it out", name)
		case list.Filters[i].Choices != nil:
			d.blame(value, among("", name, want, list.Filters[i].Choices))
		}
		filters[name] = want
	}
	return filters
}

func (l *Loader) expectationSchema() *schema.Schema {
	s := schema.Input(reflect.TypeFor[Tally]())
	for _, list := range l.Lists {
		filters := schema.Input(reflect.TypeFor[struct{}]())
		filters.Description = fmt.Sprintf("Count the items of GET /%s that pass these filters.", list.Name)
		for _, f := range list.Filters {
			filter := schema.Input(reflect.TypeFor[string]())
			if f.Name == "vendor" {
				filter = &schema.Schema{Type: "string", Enum: l.words(anyVendor)}
			} else if f.Choices != nil {
				filter = &schema.Schema{Type: "string", Enum: f.Choices}
			}
			filter.Description, filters.Properties[f.Name] = f.Doc, filter
		}
		s.Properties[list.Name] = filters
	}
	return s
}

// Equal reports that two expectations are written alike.
func (e *Expectation) Equal(other Expectation) bool { return reflect.DeepEqual(*e, other) }

// MissingExpectations lists those of the expectations that s does not have.
func (s *Scenario) MissingExpectations(expectations []Expectation) []Expectation {
	return slices.DeleteFunc(slices.Clone(expectations), func(e Expectation) bool {
		return slices.ContainsFunc(s.Expect, e.Equal)
	})
}

// Expecting is s with a further layer for those of the expectations that it lacks.
func (l *Loader) Expecting(s *Scenario, expectations []Expectation) (*Scenario, error) {
	lacking := s.MissingExpectations(expectations)
	if len(lacking) == 0 {
		return s, nil
	}
	root := &yaml.Node{Kind: yaml.MappingNode}
	addEntry(root, "expect", expectTree(lacking))
	text, err := encode(root)
	if err != nil {
		return nil, err
	}
	layer, err := l.Parse("expectations", text)
	if err != nil {
		return nil, err
	}
	return l.Compose(s.secret, append(slices.Clone(s.Layers), layer)...)
}
