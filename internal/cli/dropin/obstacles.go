package dropin

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// obstacle is something in a script that keeps a hook from a program.
type obstacle struct {
	pattern *regexp.Regexp
	what    string // follows the script's source in a sentence
	warn    bool   // the program surely has no hook, and most of its clients need one
}

// passesHookOn matches an assignment that hands a hook's variable to a program, as after env -i.
var passesHookOn = regexp.MustCompile(`="?\$[{(]?(NODE_OPTIONS|PYTHONPATH|RUBYOPT|PERL5OPT|PHP_INI_SCAN_DIR)\b`)

func (o obstacle) isIn(text string) bool {
	return slices.ContainsFunc(o.pattern.FindAllString(text, -1),
		func(match string) bool { return !passesHookOn.MatchString(match) })
}

var obstacles = []obstacle{
	{
		pattern: regexp.MustCompile(`\bpython[\d.]*(\s+-[bBdiOPqsuvx]+|\s+-[WX]\s*\S+)*\s+-[bBdiOPqsuvx]*[EIS]`),
		what:    "starts Python with -E, -I or -S, under which it loads no hook", warn: true,
	},
	{
		pattern: regexp.MustCompile(`\bperl[\d.]*(\s+-\S+)*\s+-[wWX]*[Tt][wWX]*(\s|$)`),
		what:    "starts Perl with taint checks, under which it loads no hook", warn: true,
	},
	{
		pattern: regexp.MustCompile(`\bruby[\d.]*(\s+-\S+)*\s+--disable[-= ]\S*\b(rubyopt|all)\b`),
		what:    "has Ruby ignore RUBYOPT, so it loads no hook", warn: true,
	},
	{
		pattern: regexp.MustCompile(`\bphp[\d.]*(\s+-d\s*\S+|\s+-\S+)*\s+(-n\s|-d\s*["']?auto_prepend_file\b)`),
		what:    "starts PHP with -n or an auto_prepend_file, so it loads no hook", warn: true,
	},
	{
		pattern: regexp.MustCompile(`\bphp[\d.]*(\s+-d\s*\S+|\s+-\S+)*\s+-r\s`),
		what:    "uses php -r, which loads no hook",
	},
	{
		pattern: regexp.MustCompile(`\benv\s+(-i|-|--ignore-environment)\s(\\\n|[^\n;&|])*`),
		what:    "uses env -i, which drops mockmail's variables", warn: true,
	},
	{
		pattern: regexp.MustCompile(`(^|[\s/;&|(])(sudo|tox)(\s|$)`),
		what:    "uses sudo or tox, which drop most of mockmail's variables",
	},
}

var (
	startsPHP    = regexp.MustCompile(`\b(php|composer|phpunit|pest|artisan)`)
	switchesUser = regexp.MustCompile(`(^|[\s/;&|(])(setpriv|runuser|su|gosu|su-exec|chpst|setuidgid)\s`)
)

// shellValue is the value of an assignment, with its quotes.
const shellValue = `(?:"[^"]*"|'[^']*'|[^\s"';&|])*`

// replacement is a place where a script sets a variable without its old value, or unsets it.
type replacement struct {
	source  string
	certain bool
	program string // the word that follows the assignment, if there is one
}

func replacements(scripts []script, variable string) (found []replacement) {
	if !slices.ContainsFunc(scripts, func(s script) bool { return strings.Contains(s.text, variable) }) {
		return nil // as for most commands, which need not wait for the patterns
	}
	change := regexp.MustCompile(`(?:\bunset\s+(?:\w+\s+)*|\s-u\s*)` + variable + `\b|\b` + variable +
		`(?:\s*:= *| += *|=)(` + shellValue + `)(?: +\w+=` + shellValue + `)* *([^\s;&|]*)`)
	oldValue := regexp.MustCompile(`(\$[{(]?|%)` + variable)
	for _, s := range scripts {
		for _, match := range change.FindAllStringSubmatch(s.text, -1) {
			if !oldValue.MatchString(match[1]) {
				found = append(found, replacement{s.source, s.certain, match[2]})
			}
		}
	}
	return found
}

// passesWrappers reports whether a program is a variable's runtime, or a script for it, and is named by its path.
func passesWrappers(program, variable string) bool {
	interpreter := program
	if line, found := strings.CutPrefix(readScript(program), "#!"); found {
		interpreter = scriptWord.FindString(line)
	}
	return strings.Contains(program, "/") && strings.HasPrefix(filepath.Base(interpreter), wrappedPrograms[variable][0])
}
