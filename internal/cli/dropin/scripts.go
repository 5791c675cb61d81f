package dropin

import (
	"encoding/json"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// script is text that says how a command starts its programs.
type script struct {
	source  string // for messages, such as "the command" or a file's name
	text    string
	certain bool // it is run, unlike a Makefile with its many targets
}

const (
	maxScripts    = 64
	maxScriptSize = 256 << 10
)

var (
	scriptWord  = regexp.MustCompile("[^\\s;&|()<>'\"`=]+")
	commentLine = regexp.MustCompile(`(?m)^\s*[#;].*`)
	shellLine   = regexp.MustCompile(`^#!.*\b(ba|da|z|k)?sh\b`)
	npmOptions  = regexp.MustCompile(`(?m)^\s*(node-options\s*=|nodeOptions\s*:)`)

	// toolFiles are the files of the current folder from which a tool takes its commands.
	toolFiles = map[string][]string{
		"make": {"GNUmakefile", "makefile", "Makefile"}, "just": {"justfile"}, "task": {"Taskfile.yml"},
		"composer": {"composer.json"}, "tox": {"tox.ini"},
	}
	packageManagers = []string{"npm", "npx", "pnpm", "yarn", "bun"}
	shells          = []string{"sh", "bash", "dash", "zsh", "source", "."}
	// phpSettingsOptions come before a file of PHP's settings, or before its folder.
	phpSettingsOptions = []string{"-c", "--php-ini", "-y", "--fpm-config", "PHPRC"}
)

// scriptReader follows a command line into the files that it names. It only looks for words, and runs nothing.
type scriptReader struct {
	scripts []script
	seen    map[string]bool
}

// scriptsOf is a command line, and the scripts, package.json scripts and Makefiles that it leads to.
func scriptsOf(args []string) []script {
	r := scriptReader{seen: map[string]bool{}}
	r.add(script{"the command", strings.Join(args, " "), true})
	if path, _ := exec.LookPath(args[0]); path != "" {
		r.addFile(path, false, true)
	}
	return r.scripts
}

func (r *scriptReader) add(s script) {
	if !r.seen[s.source] && len(r.scripts) < maxScripts {
		r.seen[s.source] = true
		r.scripts = append(r.scripts, s)
		r.follow(s)
	}
}

func (r *scriptReader) follow(s script) {
	words, usesPHP := scriptWord.FindAllString(s.text, -1), startsPHP.MatchString(s.text)
	for i, word := range words {
		tool := filepath.Base(word)
		for _, name := range toolFiles[tool] {
			r.addFile(name, true, false)
		}
		if slices.Contains(packageManagers, tool) {
			r.addPackageScripts(words[i+1:], s.certain)
		}
		previous := filepath.Base(words[max(0, i-1)])
		if usesPHP && slices.Contains(phpSettingsOptions, previous) {
			r.addFile(word, true, s.certain)
			r.addFile(filepath.Join(word, "php.ini"), true, s.certain)
		}
		// An ini file that a Makefile names may be for another target, and its open_basedir would cost PHP its hook.
		whole := slices.Contains([]string{".sh", ".mk"}, filepath.Ext(word)) ||
			s.certain && filepath.Ext(word) == ".ini" ||
			i > 0 && slices.Contains(shells, previous)
		r.addFile(word, whole, s.certain)
	}
}

// addFile adds a file's #! line, and the rest too if whole says so or it is a shell's script.
func (r *scriptReader) addFile(path string, whole, certain bool) {
	if r.seen[path] {
		return
	}
	text := readScript(path)
	if first, _, _ := strings.Cut(text, "\n"); strings.HasPrefix(first, "#!") {
		r.add(script{"the first line of " + path, first[2:], certain})
	}
	if text != "" && !strings.Contains(text, "\x00") && (whole || shellLine.MatchString(text)) {
		r.add(script{path, commentLine.ReplaceAllString(text, ""), certain})
	}
}

// addPackageScripts adds those of package.json that the words name, and the options that npm and Yarn give to Node.
func (r *scriptReader) addPackageScripts(words []string, certain bool) {
	for _, name := range []string{".npmrc", ".yarnrc.yml"} {
		if npmOptions.MatchString(readScript(name)) {
			r.add(script{name, nodeVariable + "=", false})
		}
	}
	var manifest struct {
		Scripts map[string]string `json:"scripts"`
	}
	_ = json.Unmarshal([]byte(readScript("package.json")), &manifest) // the package manager will say what is wrong
	for _, name := range slices.Sorted(maps.Keys(manifest.Scripts)) {
		if slices.ContainsFunc(words, func(word string) bool {
			return name == word || name == "pre"+word || name == "post"+word || name == "test" && word == "t"
		}) {
			r.add(script{`the script "` + name + `" of package.json`, manifest.Scripts[name], certain})
		}
	}
}

// readScript is empty for anything but a regular file, since to read a pipe would take the program's input.
func readScript(path string) string {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 || strings.HasPrefix(path, "/dev/") {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	text, _ := io.ReadAll(io.LimitReader(file, maxScriptSize)) // what cannot be read is left out
	return string(text)
}
