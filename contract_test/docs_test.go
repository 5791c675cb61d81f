package contract_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// filesOf reads the repository's files that have an ending, by path.
func filesOf(t *testing.T, ending string) map[string]string {
	files := map[string]string{}
	noError(t, filepath.WalkDir("..", func(path string, d fs.DirEntry, err error) error {
		if err == nil && (d.Name() == ".git" || d.Name() == "node_modules") {
			return fs.SkipDir
		}
		if err == nil && strings.HasSuffix(path, ending) {
			files[filepath.ToSlash(path)] = strings.ReplaceAll(string(must(os.ReadFile(path))), "\r", "")
		}
		return err
	}))
	return files
}

func matches(pattern string, texts map[string]string) (found []string) {
	re := regexp.MustCompile(pattern)
	for _, text := range texts {
		for _, match := range re.FindAllStringSubmatch(text, -1) {
			found = append(found, match[1])
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// documentedScenarios is every block of the manual that is fenced as "yaml". Other YAML is fenced as "yml".
func documentedScenarios(t *testing.T) []string {
	return matches("(?s)```yaml\n(.*?)```", filesOf(t, ".md"))
}

func TestEveryScenarioInTheManualLoads(t *testing.T) {
	r := start(t, "")
	scenarios := documentedScenarios(t)
	equal(t, len(scenarios) > 15, true)
	for _, scenario := range scenarios {
		r.control("PUT", "/scenario", scenario).ok(200)
	}
}

func TestFidelityTablesNameRealTestsAndMissNone(t *testing.T) {
	t.Parallel()
	docs, tests := filesOf(t, ".md"), matches(`func (Test\w+)\(`, filesOf(t, "_test.go"))
	named := matches("`(Test[A-Z]\\w+)`", docs)
	for _, name := range named {
		if !slices.Contains(tests, name) {
			t.Errorf("the manual names %s, which does not exist", name)
		}
	}
	for _, name := range tests {
		if regexp.MustCompile(`^Test(Surenotify|Link[A-Z]|Eevid|QAS|Everest)`).MatchString(name) && !slices.Contains(named, name) {
			t.Errorf("no fidelity table has %s", name)
		}
	}
	for _, vendor := range vendorNames {
		_, table, found := strings.Cut(docs["../docs/vendors/"+vendor+".md"], "| Behaviour | Basis | Test |\n|---|---|---|\n")
		equal(t, found, true)
		for row := range strings.Lines(table) {
			if !regexp.MustCompile("\\| [^|]*(documented|later|assumed)[^|]* \\| `Test.*` \\|\n").MatchString(row) {
				t.Errorf("this row of %s lacks its basis or its test: %s", vendor, row)
			}
		}
	}
}

func TestTheManualListsEveryFindingCode(t *testing.T) {
	t.Parallel()
	listed := matches("(?m)^\\| `([a-z0-9-]+)` \\|", map[string]string{"": filesOf(t, ".md")["../docs/findings.md"]})
	equal(t, listed, matches(`Rule\{(?:Code: )?"([a-z0-9-]+)"`, filesOf(t, ".go")))
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	t.Parallel()
	for path, text := range filesOf(t, ".md") {
		for _, target := range matches(`\]\(([^):#]+)[)#]`, map[string]string{path: text}) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), target)); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}
