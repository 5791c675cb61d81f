package manual_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestEveryScenarioInTheManualLoads(t *testing.T) {
	r := rig.Start(t, "")
	scenarios := rig.DocumentedScenarios(t)
	rig.Equal(t, len(scenarios) > 15, true)
	for _, scenario := range scenarios {
		r.Control("PUT", "/scenario", scenario).OK(200)
	}
}

func TestFidelityTablesNameRealTestsAndMissNone(t *testing.T) {
	t.Parallel()
	docs, tests := rig.FilesOf(t, ".md"), rig.Matches(`func (Test\w+)\(`, rig.FilesOf(t, "_test.go"))
	named := rig.Matches("`(Test[A-Z]\\w+)`", docs)
	for _, name := range named {
		if !slices.Contains(tests, name) {
			t.Errorf("the manual names %s, which does not exist", name)
		}
	}
	for _, name := range tests {
		if regexp.MustCompile(`^Test(Surenotify|Link[A-Z]|Eevid|QAS|Everest)`).MatchString(name) &&
			!slices.Contains(named, name) {
			t.Errorf("no fidelity table has %s", name)
		}
	}
	for _, vendor := range rig.VendorNames {
		_, table, found := strings.Cut(docs["docs/fidelity/"+vendor+".md"],
			"| Behaviour | Basis | Test |\n|---|---|---|\n")
		rig.Equal(t, found, true)
		for row := range strings.Lines(table) {
			if !regexp.MustCompile("\\| [^|]*(documented|later|assumed)[^|]* \\| `Test.*` \\|\n").MatchString(row) {
				t.Errorf("this row of %s lacks its basis or its test: %s", vendor, row)
			}
		}
	}
}

func TestTheManualListsEveryFindingCode(t *testing.T) {
	t.Parallel()
	listed := rig.Matches("(?m)^\\| `([a-z0-9-]+)` \\|",
		map[string]string{"": rig.FilesOf(t, ".md")["docs/findings.md"]})
	rig.Equal(t, listed, rig.Matches(`Rule\{(?:Code: )?"([a-z0-9-]+)"`, rig.FilesOf(t, ".go")))
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	t.Parallel()
	for path, text := range rig.FilesOf(t, ".md") {
		for _, target := range rig.Matches(`\]\(([^):#]+)[)#]`, map[string]string{path: text}) {
			if _, err := os.Stat(rig.InRepo(filepath.Join(filepath.Dir(path), target))); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}

func TestTheDiagramOfTheLayersMatchesTheFolders(t *testing.T) {
	t.Parallel()
	diagram := rig.FilesOf(t, ".md")["docs/architecture.md"]
	foldersIn := func(parent string) (names []string) {
		for _, entry := range rig.Must(os.ReadDir(rig.InRepo(parent))) {
			if entry.IsDir() {
				names = append(names, entry.Name())
			}
		}
		return names
	}
	layers := []string{"sims"}
	for _, name := range foldersIn("internal") {
		layers = append(layers, "internal/"+name)
	}
	for _, layer := range layers {
		drawn := rig.Matches("│ "+layer+" +│ (.*?) *│", map[string]string{"": diagram})
		rig.Equal(t, drawn, []string{strings.Join(foldersIn(layer), " ")})
	}
}
