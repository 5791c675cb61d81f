package scenario

import (
	"flag"
	"fmt"
	"go/format"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var update = flag.Bool("update", false, "rewrite builtin_gen.go from scenarios/default.yaml")

const generatedHead = `// Code generated from scenarios/default.yaml by "go generate". DO NOT EDIT.

package scenario

import "github.com/mockmail/mockmail/internal/mailbox"

var defaultMailboxes = []mailbox.Mailbox{
`

func TestBuiltInMailboxesAreThoseOfTheDefaultFile(t *testing.T) {
	layer, err := new(Loader).Shipped("default")
	if err != nil {
		t.Fatal(err)
	}
	d := &decoder{file: layer.Name}
	written := d.page(layer, nil).Mailboxes
	if err := d.errs.tidy(); err != nil {
		t.Fatal(err)
	}
	if !*update {
		if diff := cmp.Diff(written, BuiltIn()); diff != "" {
			t.Fatalf("run go generate ./internal/scenario (-file +compiled):\n%s", diff)
		}
		return
	}
	source := []byte(generatedHead)
	for _, m := range written {
		source = fmt.Appendf(source, "%#v,\n", m)
	}
	if source, err = format.Source(append(source, '}')); err == nil {
		err = os.WriteFile("builtin_gen.go", source, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}
