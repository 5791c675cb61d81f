package control

import (
	"maps"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/simkit"
)

// catalogue is the OpenAPI document's schemas. Generated clients name their types after them, so a name never changes.
type catalogue map[string]*schema.Schema

const (
	inputSuffix   = "Input"
	scenarioInput = "Scenario" + inputSuffix
)

// newCatalogue starts with what no Go type describes alone: a scenario, and the vendors' credentials.
func (s *server) newCatalogue() catalogue {
	c := catalogue{}
	file := s.Sandboxes.Loader.Schema()
	file.Dialect, file.Title = "", ""
	c.hoist(file, inputSuffix)

	all := &schema.Schema{Type: "object", Properties: map[string]*schema.Schema{}}
	for _, v := range s.Sandboxes.Loader.Vendors {
		name := capital(v.Name) + "Credentials"
		c[name] = schema.Output(reflect.TypeOf(v.NewSection("").Credentials()))
		all.Properties[v.Name], all.Required = refTo(name), append(all.Required, v.Name)
	}
	c.output(reflect.TypeFor[sandboxView]())
	all.Description = c["Sandbox"].Properties["credentials"].Description
	c["Credentials"], c["Sandbox"].Properties["credentials"] = all, refTo("Credentials")

	c.hoist(schema.Input(reflect.TypeFor[simkit.Webhook]()), inputSuffix)
	hook := c["Webhook"+inputSuffix].Properties
	for _, v := range s.Simulators {
		if v.Hook != nil {
			hook["vendor"].Enum = slices.Concat(hook["vendor"].Enum, []string{v.Name}, v.Aliases)
			hook["events"].Items.Enum = append(hook["events"].Items.Enum, v.Events...)
		}
	}
	return c
}

func (c catalogue) output(t reflect.Type) *schema.Schema { return c.hoist(schema.Output(t), "") }

// hoist moves each named struct in s into the catalogue, and returns what refers to them.
func (c catalogue) hoist(s *schema.Schema, suffix string) *schema.Schema {
	if s.AnyOf != nil { // a file may leave out the quotes around a number, which a generated client has no use for
		text := *s.AnyOf[0]
		text.Description = s.Description
		return &text
	}
	if s.Items != nil {
		s.Items = c.hoist(s.Items, suffix)
	}
	if values, isMap := s.Additional.(*schema.Schema); isMap {
		s.Additional = c.hoist(values, suffix)
	}
	for _, key := range slices.Sorted(maps.Keys(s.Properties)) {
		s.Properties[key] = c.hoist(s.Properties[key], suffix)
	}
	if s.Of == nil || s.Of.Name() == "" {
		return s
	}
	name := nameOf(s.Of) + suffix
	if suffix == "" && s.Of == reflect.TypeFor[mailbox.Mailbox]() {
		name = "BuiltInMailbox" // every other has its counters too
	}
	if c[name] == nil {
		s.Description, c[name] = "", s // that was the field's
	} else if c[name].Of != s.Of {
		panic("two types are named " + name) // a mistake in our own source
	}
	return refTo(name)
}

func refTo(name string) *schema.Schema { return &schema.Schema{Ref: "#/components/schemas/" + name} }

// nameOf is the Go name without "View". A vendor's types start with the vendor, and a page with its items.
func nameOf(t reflect.Type) string {
	if strings.HasPrefix(t.Name(), "Page[") {
		return nameOf(t.Field(0).Type.Elem()) + "Page"
	}
	if t.Kind() == reflect.Pointer {
		return nameOf(t.Elem())
	}
	name := capital(strings.TrimSuffix(t.Name(), "View"))
	if folder, vendor := path.Split(t.PkgPath()); strings.HasSuffix(folder, "/sims/") {
		return capital(vendor) + name
	}
	switch t.String() {
	case "scenario.document":
		return "Scenario"
	case "scenario.Tally":
		return "Expectation"
	case "scenario.Error":
		return "Mistake"
	case "fault.Spec":
		return "Fault"
	case "fault.Limit":
		return "RateLimit"
	case "control.stepView":
		return "MessageStep"
	case "control.ruleView":
		return "MessageRule"
	case "control.shipped":
		return "ShippedScenario"
	}
	return name
}

func capital(word string) string { return strings.ToUpper(word[:1]) + word[1:] }
