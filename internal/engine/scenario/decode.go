package scenario

import (
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/base/wire"
)

// decoder fills Go values from a node tree. yaml.v3's own decoding is too
// forgiving: it cuts 1.5 to an integer, reads 010 as octal, and forgets about
// unknown keys inside custom types.
//
// Decoding into a value that is filled already lays the node over it: structs
// and maps merge by key, and everything else is replaced.
type decoder struct {
	file  string
	errs  Errors
	known map[reflect.Type][]schema.Field
}

func (d *decoder) fail(n *yaml.Node, format string, args ...any) {
	if len(d.errs) < maxErrors {
		d.errs = append(d.errs, Error{d.file, n.Line, n.Column, fmt.Sprintf(format, args...)})
	}
}

// blame records err at the place below n that it names, if it names one.
func (d *decoder) blame(n *yaml.Node, err error) {
	var field *schema.FieldError
	if errors.As(err, &field) {
		n = locate(n, field.Path)
	}
	if err != nil {
		d.fail(n, "%v", err)
	}
}

// blameAt is blame for the place that a path leads to from n.
func (d *decoder) blameAt(n *yaml.Node, path string, err error) {
	if err != nil {
		d.blame(locate(n, path), err)
	}
}

func (d *decoder) decode(n *yaml.Node, v reflect.Value) {
	n = resolve(n)
	if isNull(n) {
		return
	}
	switch target := v.Addr().Interface().(type) {
	case **yaml.Node:
		*target = n
	case *json.RawMessage:
		*target = d.freeForm(n)
	case encoding.TextUnmarshaler:
		if n.Tag == timedeltaTag {
			d.timedelta(n, target)
		} else if d.expect(n, yaml.ScalarNode) {
			d.blame(n, target.UnmarshalText([]byte(n.Value)))
		}
	default:
		d.byKind(n, v)
	}
}

func (d *decoder) byKind(n *yaml.Node, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		d.decode(n, v.Elem())
	case reflect.Struct:
		if d.expect(n, yaml.MappingNode) {
			d.object(n, v)
		}
	case reflect.Map:
		if d.expect(n, yaml.MappingNode) {
			d.table(n, v)
		}
	case reflect.Slice:
		if d.expect(n, yaml.SequenceNode) {
			d.list(n, v)
		}
	default:
		if d.expect(n, yaml.ScalarNode) {
			d.blame(n, setScalar(v, n))
		}
	}
}

func (d *decoder) expect(n *yaml.Node, kind yaml.Kind) bool {
	if n.Kind == kind {
		return true
	}
	names := map[yaml.Kind]string{
		yaml.ScalarNode: "a single value", yaml.MappingNode: "keys with values", yaml.SequenceNode: "a list",
	}
	found := names[n.Kind]
	if n.Kind == yaml.ScalarNode {
		found = fmt.Sprintf("%.60q", n.Value)
	}
	d.fail(n, "expected %s, found %s", names[kind], found)
	return false
}

func (d *decoder) fieldsOf(t reflect.Type) []schema.Field {
	if d.known == nil {
		d.known = map[reflect.Type][]schema.Field{}
	}
	if d.known[t] == nil {
		d.known[t] = schema.Fields(t)
	}
	return d.known[t]
}

func (d *decoder) object(n *yaml.Node, v reflect.Value) {
	before := len(d.errs)
	fields := d.fieldsOf(v.Type())
	given := make([]bool, len(fields))
	for _, p := range d.pairs(n) {
		i := slices.IndexFunc(fields, func(f schema.Field) bool { return f.Name == p.key.Value })
		if i < 0 {
			d.fail(p.key, "%s", suggest.Unknown("key", p.key.Value, schema.FieldNames(fields)))
			continue
		}
		given[i] = !isNull(resolve(p.value))
		d.field(p.value, v.FieldByIndex(fields[i].Index), fields[i])
	}
	if len(d.errs) > before || before == maxErrors {
		return // what follows would only repeat the mistake
	}
	for i, f := range fields {
		if f.Required && (!given[i] || v.FieldByIndex(f.Index).IsZero() && f.Type.Kind() == reflect.String) {
			d.fail(n, "%s is missing", f.Name)
			return
		}
	}
	if checker, ok := v.Addr().Interface().(schema.Checker); ok {
		d.blame(n, checker.Check())
	}
}

func (d *decoder) field(n *yaml.Node, v reflect.Value, f schema.Field) {
	before := len(d.errs)
	d.decode(n, v)
	if len(d.errs) > before || f.Min == nil && f.Max == nil || isNull(resolve(n)) {
		return
	}
	value := reflect.Indirect(v).Convert(reflect.TypeFor[float64]()).Float()
	if f.Min != nil && value < *f.Min {
		d.fail(n, "%s is at least %s", f.Name, strconv.FormatFloat(*f.Min, 'f', -1, 64))
	} else if f.Max != nil && value > *f.Max {
		d.fail(n, "%s is at most %s", f.Name, strconv.FormatFloat(*f.Max, 'f', -1, 64))
	}
}

func (d *decoder) table(n *yaml.Node, v reflect.Value) {
	if v.IsNil() {
		v.Set(reflect.MakeMap(v.Type()))
	}
	for _, p := range d.pairs(n) {
		item := reflect.New(v.Type().Elem()).Elem()
		d.decode(p.value, item)
		v.SetMapIndex(reflect.ValueOf(p.key.Value), item)
	}
}

func (d *decoder) list(n *yaml.Node, v reflect.Value) {
	v.Set(reflect.MakeSlice(v.Type(), len(n.Content), len(n.Content)))
	for i, item := range n.Content {
		if isNull(resolve(item)) {
			d.fail(item, "this list item is empty")
		}
		d.decode(item, v.Index(i))
	}
}

// freeForm writes a node as JSON. A value that is no JSON number, such as 01234 or a date, stays text.
func (d *decoder) freeForm(n *yaml.Node) json.RawMessage {
	var items []string
	n = resolve(n)
	switch {
	case n.Kind == yaml.SequenceNode:
		for _, item := range n.Content {
			items = append(items, string(d.freeForm(item)))
		}
		return []byte("[" + strings.Join(items, ",") + "]")
	case n.Kind == yaml.MappingNode:
		for _, p := range d.pairs(n) {
			items = append(items, string(wire.JSON(p.key.Value))+":"+string(d.freeForm(p.value)))
		}
		return []byte("{" + strings.Join(items, ",") + "}")
	case isNull(n):
		return []byte("null")
	case n.ShortTag() != "!!str" && json.Valid([]byte(n.Value)):
		return []byte(n.Value)
	}
	return wire.JSON(n.Value)
}

func setScalar(v reflect.Value, n *yaml.Node) error {
	text := n.Value
	switch v.Kind() {
	case reflect.Bool:
		if n.ShortTag() != "!!bool" {
			return fmt.Errorf("expected true or false, found %q", text)
		}
		v.SetBool(strings.EqualFold(text, "true"))
	case reflect.Int, reflect.Int64:
		number, err := strconv.ParseInt(text, 10, v.Type().Bits())
		if err != nil {
			return fmt.Errorf("expected a whole number, found %q", text)
		}
		v.SetInt(number)
	case reflect.Float64:
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return fmt.Errorf("expected a number such as 0.5, found %q", text)
		}
		v.SetFloat(number)
	default: // text, taken as typed: 0123 and 5.10 keep every digit
		if enum, ok := v.Interface().(schema.Enum); ok {
			if kind, values := enum.Choices(); !slices.Contains(values, text) {
				return errors.New(suggest.Unknown(kind, text, values))
			}
		}
		v.SetString(text)
	}
	return nil
}
