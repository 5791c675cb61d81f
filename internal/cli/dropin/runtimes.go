package dropin

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// runtimes has each runtime load its hook, beside any that the user has.
func (b *builder) runtimes() {
	b.file("steering.tsv", b.steering())
	b.hook("sitecustomize.py")
	b.prependTo("PYTHONPATH", b.dir)
	b.ruby()
	b.php()
	b.wget()
	if !b.Isolated {
		quoted := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(b.hook("preload.cjs"))
		b.appendTo("NODE_OPTIONS", `--require "`+quoted+`"`)
		b.perl()
	}
}

// hook adds one to the folder, and returns its path.
func (b *builder) hook(name string) string {
	source, _ := hooks.ReadFile("hooks/" + name) // it is part of the binary
	return b.file(name, source)
}

// appendTo adds options after the user's.
func (b *builder) appendTo(name, options string) {
	b.set(name, strings.TrimSpace(b.Own.get(name)+" "+options))
}

// prependTo adds a folder to a search path, before the user's.
func (b *builder) prependTo(name, dir string) {
	if own := b.Own.get(name); own != "" {
		dir += string(os.PathListSeparator) + own
	}
	b.set(name, dir)
}

// The options of Ruby and Perl cannot hold a space. They name the folder themselves
// where they can, so that a command which replaces the search path still finds the hook.
func (b *builder) load(optionsName, pathName, option string) {
	if strings.ContainsFunc(b.dir, unicode.IsSpace) {
		b.prependTo(pathName, b.dir)
	} else {
		option = "-I" + b.dir + " " + option
	}
	b.set(optionsName, strings.TrimSpace(option+" "+b.Own.get(optionsName))) // before a library of the user's needs it
}

func (b *builder) ruby() {
	b.hook("mockmail_hook.rb")
	b.load("RUBYOPT", "RUBYLIB", "-rmockmail_hook")
}

func (b *builder) perl() {
	b.hook("MockmailHook.pm")
	b.load("PERL5OPT", "PERL5LIB", "-MMockmailHook")
}

// phpSettings first notes the values so far, for the hook to keep in force.
const phpSettings = `mockmail.own_prepend = ${auto_prepend_file}
mockmail.own_curl_cainfo = ${curl.cainfo}
mockmail.own_openssl_cafile = ${openssl.cafile}
auto_prepend_file = "%s"
curl.cainfo = "%s"
openssl.cafile = "%[2]s"
`

func (b *builder) php() {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, `$`, `\$`).Replace
	bundle := b.file("php.pem", slices.Concat(b.CA, b.roots))
	b.file("mockmail.ini", fmt.Appendf(nil, phpSettings, escape(b.hook("prepend.php")), escape(bundle)))
	// An empty entry stands for the folder that PHP scans by default.
	b.set("PHP_INI_SCAN_DIR", b.Own.get("PHP_INI_SCAN_DIR")+string(os.PathListSeparator)+b.dir)
}

var wgetAuthority = regexp.MustCompile(`(?im)^\s*ca[-_]?certificate\s*=\s*(.*\S)`)

// wget reads one file of the user's, so ours starts with that one.
func (b *builder) wget() {
	home, _ := os.UserHomeDir()
	settings, _ := os.ReadFile(cmp.Or(b.Own.get("WGETRC"), filepath.Join(home, ".wgetrc")))
	var ownAuthority string
	for _, line := range wgetAuthority.FindAllSubmatch(settings, -1) {
		ownAuthority = strings.Replace(string(line[1]), "~/", home+"/", 1)
	}
	settings = fmt.Appendf(settings, "\nca_certificate = %s\n", b.bundle(b.rootsOr(ownAuthority)))
	if b.Isolated {
		settings = append(settings, "use_proxy = off\n"...)
	} else {
		proxy := cmp.Or(b.Relay, "http://"+b.Addresses["http"])
		settings = fmt.Appendf(settings, "use_proxy = on\nhttp_proxy = %s\nhttps_proxy = %[1]s\n", proxy)
	}
	b.set("WGETRC", b.file("wgetrc", settings))
}
