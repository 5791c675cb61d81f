package dropin

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"
)

const nodeVariable = "NODE_OPTIONS"

// hookSetting is what a variable must have for a runtime to load its hook.
type hookSetting struct {
	variable, value string
	separator       string // between the value and the user's own
}

// hookSettings has those for the hooks in a folder. Under isolation only Python and Ruby need one, for their
// libraries that bring their own CAs and heed no variable.
//
// A command may pass on one of these variables and no other, so each also tells its hook where the client's folder is.
// It does so in a path that names no file, which a runtime passes over. The files that runs share have no clientDir.
func hookSettings(dir, clientDir string, isolated bool) []hookSetting {
	list := string(os.PathListSeparator)
	python, include, preload := dir, "", filepath.Join(dir, "preload.cjs")
	if clientDir != "" {
		client := "/mockmail-client-" + hex.EncodeToString([]byte(clientDir))
		python, include = dir+list+client, "-I"+client+" "
		preload = dir + filepath.FromSlash(client+"/../preload.cjs") // Node drops the .. before it looks at the disk
	}
	settings := []hookSetting{{"PYTHONPATH", python, list}}
	// The options of Ruby and Perl cannot hold a space. They name the folder themselves
	// where they can, so that a command which replaces the search path still finds the hook.
	ruby := []hookSetting{{"RUBYOPT", include + "-r" + filepath.Join(dir, "mockmail_hook.rb"), " "}}
	perl := []hookSetting{{"PERL5OPT", include + "-I" + dir + " -MMockmailHook", " "}}
	if hasSpace(dir) {
		ruby = []hookSetting{{"RUBYOPT", include + "-rmockmail_hook", " "}, {"RUBYLIB", dir, list}}
		perl = []hookSetting{{"PERL5OPT", include + "-MMockmailHook", " "}, {"PERL5LIB", dir, list}}
	}
	settings = append(settings, ruby...)
	if isolated {
		return settings
	}
	// Next.js joins the values of two --require into one path, unless an equals sign binds the first.
	node := hookSetting{nodeVariable, "--require=" + quoteForNode(preload), " "}
	return append(append(settings, node), perl...)
}

func hasSpace(text string) bool { return strings.ContainsFunc(text, unicode.IsSpace) }

func quoteForNode(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
}

// before puts the hook before the user's own value, so that it is there when a library of the user's needs it.
func (h hookSetting) before(own string) string {
	switch {
	case own == "":
		return h.value
	case turnsTaintOn(own):
		return own
	}
	return h.value + h.separator + own
}

// turnsTaintOn recognises the one switch that must come first in PERL5OPT. Perl ignores all that follows it.
func turnsTaintOn(options string) bool { return strings.HasPrefix(options, "-T") }

var nodePermissionFlag = regexp.MustCompile(`(^|\s)--(experimental-)?permission(\s|$)`)

// nodePermission is the flags without which Node's permission model refuses to load the hook.
// Node refuses these flags where that model is off, and Node 20 aborts if it gets one of them twice.
func (b *builder) nodePermission() string {
	return "--allow-fs-read=" + quoteForNode(b.hookDir) + " --allow-fs-read=" + quoteForNode(b.dir)
}

// runtimes has each runtime load its hook, beside any that the user has.
func (b *builder) runtimes() {
	for _, h := range hookSettings(b.hookDir, b.dir, b.Isolated) {
		value := h.before(b.Own.get(h.variable))
		if h.variable == nodeVariable && nodePermissionFlag.MatchString(value) {
			value += " " + b.nodePermission()
		}
		b.set(h.variable, value)
	}
	b.php()
	b.wget()
}
