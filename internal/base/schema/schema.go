// Package schema describes Go types as JSON Schema, and holds the conventions
// that the scenario loader shares with it, so that the two cannot drift apart.
//
// A field is named by its json tag. It may also carry doc (a description),
// min and max (for numbers) and required:"true".
package schema

import (
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Schema is the part of JSON Schema that our types need.
type Schema struct {
	Ref         string             `json:"$ref,omitempty"`
	Dialect     string             `json:"$schema,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        string             `json:"type,omitempty"`
	Format      string             `json:"format,omitempty"`
	Pattern     string             `json:"pattern,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Minimum     *float64           `json:"minimum,omitempty"`
	Maximum     *float64           `json:"maximum,omitempty"`
	AnyOf       []*Schema          `json:"anyOf,omitempty"`
	Items       *Schema            `json:"items,omitempty"`
	Properties  map[string]*Schema `json:"properties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	// Additional is false, or the *Schema of a map's values.
	Additional any `json:"additionalProperties,omitempty"`
	// Of is the struct that an object describes.
	Of reflect.Type `json:"-"`
}

// Enum is a string type with a fixed set of values.
type Enum interface {
	// Choices names the kind of thing, and lists the values.
	Choices() (kind string, values []string)
}

// Checker is a type with rules that its fields' types and tags cannot express.
type Checker interface{ Check() error }

// FieldError is what a Checker returns to blame one field.
type FieldError struct {
	// Path leads from the checked value to the field: keys and list indexes, joined by dots.
	Path    string
	Message string
}

func (e *FieldError) Error() string { return e.Message }

// Blame returns a FieldError.
func Blame(path, format string, args ...any) error {
	return &FieldError{path, fmt.Sprintf(format, args...)}
}

// Field is one key of a struct.
type Field struct {
	Name     string
	Index    []int
	Type     reflect.Type
	Doc      string
	Required bool // in what users write
	Optional bool // in what we write
	Min, Max *float64
}

// Fields lists the keys of struct type t, with those of embedded structs.
func Fields(t reflect.Type) []Field {
	var fields []Field
	for _, f := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		if name == "" || name == "-" {
			continue
		}
		fields = append(fields, Field{
			Name: name, Index: f.Index, Type: f.Type, Doc: f.Tag.Get("doc"),
			Required: f.Tag.Get("required") == "true", Optional: strings.Contains(options, "omit"),
			Min: number(f.Tag.Get("min")), Max: number(f.Tag.Get("max")),
		})
	}
	return fields
}

// Names lists the keys of struct type T.
func Names[T any]() []string { return FieldNames(Fields(reflect.TypeFor[T]())) }

// FieldNames lists the names of fields.
func FieldNames(fields []Field) []string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.Name
	}
	return names
}

func number(tag string) *float64 {
	if tag == "" {
		return nil
	}
	n, err := strconv.ParseFloat(tag, 64)
	if err != nil {
		panic(err) // a mistake in our own source
	}
	return &n
}

// Input describes a value of type t as users may write it.
func Input(t reflect.Type) *Schema { return describe(t, true) }

// Output describes a value of type t as encoding/json writes it.
func Output(t reflect.Type) *Schema { return describe(t, false) }

func describe(t reflect.Type, input bool) *Schema {
	if t.Kind() == reflect.Pointer {
		return describe(t.Elem(), input)
	}
	switch v := reflect.New(t).Interface().(type) {
	case *json.RawMessage:
		return &Schema{}
	case *time.Time:
		return &Schema{Type: "string", Format: "date-time"}
	case Enum:
		_, values := v.Choices()
		return &Schema{Type: "string", Enum: values}
	case interface{ Pattern() string }:
		return describePattern(v.Pattern(), input)
	case encoding.TextMarshaler:
		return &Schema{Type: "string"}
	}
	switch t.Kind() {
	case reflect.Bool:
		return &Schema{Type: "boolean"}
	case reflect.Int, reflect.Int32, reflect.Int64:
		return &Schema{Type: "integer"}
	case reflect.Float64:
		return &Schema{Type: "number"}
	case reflect.String:
		if input { // the loader takes an unquoted 11111111111 as the text it is
			return &Schema{AnyOf: []*Schema{{Type: "string"}, {Type: "number"}}}
		}
		return &Schema{Type: "string"}
	case reflect.Slice:
		return &Schema{Type: "array", Items: describe(t.Elem(), input)}
	case reflect.Map:
		return &Schema{Type: "object", Additional: describe(t.Elem(), input)}
	case reflect.Struct:
		return describeStruct(t, input)
	default:
		return &Schema{}
	}
}

func describePattern(pattern string, input bool) *Schema {
	text := &Schema{Type: "string", Pattern: pattern}
	if input && regexp.MustCompile(pattern).MatchString("0") { // the duration that needs no unit, and so no quotes
		return &Schema{AnyOf: []*Schema{text, {Type: "integer", Minimum: new(0.0), Maximum: new(0.0)}}}
	}
	return text
}

func describeStruct(t reflect.Type, input bool) *Schema {
	s := &Schema{Type: "object", Properties: map[string]*Schema{}, Of: t}
	if input { // replies stay open, since later releases add fields
		s.Additional = false
	}
	for _, f := range Fields(t) {
		p := describe(f.Type, input)
		p.Description, p.Minimum, p.Maximum = f.Doc, f.Min, f.Max
		s.Properties[f.Name] = p
		if input && f.Required || !input && !f.Optional {
			s.Required = append(s.Required, f.Name)
		}
	}
	return s
}
