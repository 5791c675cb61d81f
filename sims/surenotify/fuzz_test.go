package surenotify

import (
	"regexp"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/internal/base/wire"
)

func FuzzVariablesAreFilledOnceAndOnlyWhereNamed(f *testing.F) {
	f.Add(`{{{v}}} <a href="x?{{v}}#{{v}}">{{w}}{{`, "{{v}} &")
	anyPlaceholder := regexp.MustCompile(`\{\{[^{}]+\}\}`)
	f.Fuzz(func(t *testing.T, template, value string) {
		value = strings.ToValidUTF8(value, "")
		v := variables{{"v", wire.JSON(value)}}
		want := anyPlaceholder.ReplaceAllStringFunc(template, func(p string) string {
			return strings.Replace(p, "{{v}}", value, 1)
		})
		if got := v.fillText(template); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
		// A value that needs no encoding is the same everywhere.
		if plain := (variables{{"v", []byte("7")}}); plain.fillHTML(template) != plain.fillText(template) ||
			plain.fillURL(template) != plain.fillText(template) {
			t.Fatalf("%q differs in a link", template)
		}
	})
}
