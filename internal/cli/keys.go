package cli

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/mockmail/mockmail/internal/base/schema"
)

// describeKeys lists the keys of a struct for the help, from the tags that the scenario's schema is made of.
// The keys of a map or a list within it follow their own.
func describeKeys(t reflect.Type) string {
	var text strings.Builder
	table := newTable(&text)
	var write func(t reflect.Type, indent string)
	write = func(t reflect.Type, indent string) {
		described := schema.Input(t)
		for _, field := range schema.Fields(t) {
			value := described.Properties[field.Name]
			fmt.Fprintf(table, "%s%s\t%s", indent, field.Name, field.Doc)
			if field.Required {
				fmt.Fprint(table, " Required.")
			}
			fmt.Fprintln(table)
			if value.Enum != nil {
				fmt.Fprintf(table, "\tOne of: %s.\n", strings.Join(value.Enum, ", "))
			}
			if value.Items != nil {
				value = value.Items
			}
			if value.Of != nil {
				write(value.Of, indent+"  ")
			}
		}
	}
	write(t, "  ")
	_ = table.Flush() // into memory
	return text.String()
}
