package dropin

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const (
	folderVariable     = "MOCKMAIL_CLIENT_DIR"
	hookFolderVariable = "MOCKMAIL_HOOK_DIR"
	recordFile         = "settings.json"
)

// Settings are the user's own variables: those of this process, less what an
// earlier run or env has made of them.
type Settings map[string]string

// change is what an environment did to one variable.
type change struct {
	Ours   string `json:"ours"`
	Theirs string `json:"theirs"`
}

// OwnSettings reads an environment, as os.Environ gives it.
func OwnSettings(environ []string) Settings {
	s := Settings{}
	for _, entry := range environ {
		name, value, _ := strings.Cut(entry, "=")
		s[canonical(name)] = value
	}
	var earlier record
	for _, part := range []string{"", privateFolder} { // an earlier release has no private folder
		if text, err := os.ReadFile(filepath.Join(s.get(folderVariable), part, recordFile)); err == nil &&
			s.get(folderVariable) != "" {
			_ = json.Unmarshal(text, &earlier) // without it, there is nothing to undo
		}
	}
	for name, c := range earlier.Changes {
		if earlier.Relay != "" && s.get(name) == earlier.Relay {
			s[canonical(name)] = c.Ours
		}
		s.undo(canonical(name), c)
	}
	for _, name := range proxyNames {
		if s.get(name) == s.get("MOCKMAIL_URL") { // an earlier release set it, or the folder is gone
			delete(s, canonical(name))
		}
	}
	s.dropEarlierHooks()
	return s
}

// dropEarlierHooks takes the hooks of an outer run out of the variables that a program has changed since, and so
// cannot be undone as a whole.
func (s Settings) dropEarlierHooks() {
	dir := s.get(hookFolderVariable)
	if dir == "" {
		return
	}
	for _, h := range slices.Concat(hookSettings(dir, s.get(folderVariable), false), hookSettings(dir, "", false)) {
		s.remove(h.variable, h.value, h.separator)
	}
	folders := map[string][]string{phpVariable: {dir, s.get(folderVariable)}}
	for variable := range wrappedPrograms {
		folders["PATH"] = append(folders["PATH"], wrapperFolder(dir, variable))
	}
	for name, entries := range folders {
		for _, entry := range entries {
			s.remove(name, entry, string(os.PathListSeparator))
		}
	}
	delete(s, wrappedVariable)
}

// remove takes an entry out of a variable that is a list.
func (s Settings) remove(name, entry, separator string) {
	before, after, found := strings.Cut(separator+s.get(name)+separator, separator+entry+separator)
	if !found || entry == "" {
		return
	}
	s[name] = strings.TrimSuffix(strings.TrimPrefix(before+separator+after, separator), separator)
	if s[name] == "" {
		delete(s, name)
	}
}

// undo keeps what the user has added to a variable since.
func (s Settings) undo(name string, c change) {
	before, after, found := strings.Cut(s[name], c.Ours)
	if !found || c.Ours == "" {
		return
	}
	s[name] = before + c.Theirs + after
	if c.Theirs == "" {
		s[name] = strings.Trim(before+after, " ,"+string(os.PathListSeparator))
	}
	if s[name] == "" {
		delete(s, name)
	}
}

// canonical makes one name of those that the system does not tell apart.
func canonical(name string) string {
	if runtime.GOOS == "windows" {
		return strings.ToUpper(name)
	}
	return name
}

func (s Settings) get(name string) string { return s[canonical(name)] }

// record is what it takes to undo an environment.
type record struct {
	Changes map[string]change `json:"changes"`
	Relay   string            `json:"relay,omitempty"`
}

func (b *builder) record() record {
	r := record{Changes: map[string]change{}, Relay: b.Relay}
	for _, v := range b.variables {
		if !strings.HasPrefix(v.Name, "MOCKMAIL_") {
			r.Changes[v.Name] = change{v.Value, b.Own.get(v.Name)}
		}
	}
	r.Changes[secondJavaVariable] = change{Ours: b.javaOptions} // Client.Fit may add them
	return r
}

// used lists the user's settings that go into the files, so that two shells which differ in them get a folder each.
func (s Settings) used() (values []string) {
	names := []string{
		"JAVA_TOOL_OPTIONS", "NODE_OPTIONS", "PYTHONPATH", "RUBYOPT", "PERL5OPT", "PHP_INI_SCAN_DIR", "WGETRC",
		"SYSTEM_WGETRC",
	}
	for _, name := range slices.Concat(names, anyProxyNames, bypassNames, bundleNames, []string{nodeBundleName}) {
		values = append(values, s.get(name))
	}
	return values
}

// Environ is a program's whole environment: the user's, with variables on top. Under
// isolation the user's proxies are left out, since no vendor's traffic may go to one.
func (s Setup) Environ(variables []Variable) (environ []string) {
	for _, name := range slices.Sorted(maps.Keys(s.Own)) {
		leftOut := name == "" || s.Isolated && slices.Contains(anyProxyNames, name)
		if !leftOut {
			environ = append(environ, name+"="+s.Own[name])
		}
	}
	for _, v := range variables {
		environ = append(environ, v.Name+"="+v.Value)
	}
	return environ
}
