package scenario

import (
	"reflect"

	"github.com/mockmail/mockmail/internal/base/schema"
)

// Schema describes a scenario file to editors.
func (l *Loader) Schema() *schema.Schema {
	s := schema.Input(reflect.TypeFor[document]())
	s.Dialect, s.Title = "http://json-schema.org/draft-07/schema#", "mockmail scenario"
	s.Properties["version"].Minimum, s.Properties["version"].Maximum = new(float64(Version)), new(float64(Version))
	s.Properties["expect"].Items = l.expectationSchema()
	vendors := s.Properties["vendors"]
	vendors.Additional, vendors.Properties = false, map[string]*schema.Schema{}
	for _, v := range l.Vendors {
		for _, word := range v.words() {
			vendors.Properties[word] = schema.Input(reflect.TypeOf(v.NewSection("")))
		}
	}
	limit := func(list *schema.Schema, keep func(Vendor) bool) {
		vendor := list.Items.Properties["vendor"]
		vendor.AnyOf, vendor.Type, vendor.Enum = nil, "string", l.words(keep)
	}
	limit(s.Properties["history"], sender)
	for _, rules := range []*schema.Schema{s, s.Properties["phases"].Items} {
		limit(rules.Properties["faults"], anyVendor)
		limit(rules.Properties["mailboxes"], anyVendor)
	}
	return s
}
