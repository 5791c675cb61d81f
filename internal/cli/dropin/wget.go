package dropin

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	wgetAuthority = regexp.MustCompile(`(?im)^\s*ca[-_]?certificate\s*=\s*(.*\S)`)
	wgetProxy     = regexp.MustCompile(`(?im)^\s*[\w-]*proxy\s*=`)
)

// wget reads the system's file and then the user's, and ours starts with the one that it stands in for. That is the
// system's where it can be, since wget passes over a system's file that it cannot read, and stops at a user's.
func (b *builder) wget() {
	home, _ := os.UserHomeDir()
	system, _ := os.ReadFile(cmp.Or(b.Own.get("SYSTEM_WGETRC"), "/etc/wgetrc"))
	user, _ := os.ReadFile(cmp.Or(b.Own.get("WGETRC"), filepath.Join(home, ".wgetrc")))
	variable, settings := "SYSTEM_WGETRC", system
	if wgetAuthority.Match(user) || wgetProxy.Match(user) {
		variable, settings = "WGETRC", user
	}
	var ownAuthority string
	for _, line := range wgetAuthority.FindAllSubmatch(slices.Concat(system, []byte("\n"), user), -1) {
		ownAuthority = strings.Replace(string(line[1]), "~/", home+"/", 1)
	}
	settings = fmt.Appendf(settings, "\nca_certificate = %s\n", b.bundle(b.rootsOr(ownAuthority)))
	if b.Isolated {
		settings = append(settings, "use_proxy = off\n"...)
	} else {
		proxy := cmp.Or(b.Relay, "http://"+b.Addresses["http"])
		settings = fmt.Appendf(settings, "use_proxy = on\nhttp_proxy = %s\nhttps_proxy = %[1]s\n", proxy)
	}
	b.set(variable, b.privateFile("wgetrc", settings))
}
