//go:build interop

package manual_test

import (
	"strings"
	"testing"
)

func TestInteropTheREADMEAndTheWalkThroughsWorkAsWritten(t *testing.T) {
	for _, page := range []string{"README.md", "docs/first-test.md", "docs/ci.md", "docs/first-incident.md"} {
		t.Run(page, func(t *testing.T) { follow(t, page) })
	}
}

func TestInteropEachRecipeWorksOnAFreshServer(t *testing.T) {
	sections := strings.Split(pageText(t, "docs/cookbook.md"), "\n## ")
	for _, recipe := range sections[1:] {
		question, _, _ := strings.Cut(recipe, "\n")
		t.Run(question, func(t *testing.T) {
			if !strings.Contains(recipe, "```console") {
				t.Fatal("the recipe has no commands")
			}
			followText(t, sections[0]+"\n"+recipe)
		})
	}
}

func TestInteropTheRecipesWorkOneAfterTheOther(t *testing.T) {
	follow(t, "docs/cookbook.md")
}
