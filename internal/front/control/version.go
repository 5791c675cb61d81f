package control

import "runtime/debug"

const module = "github.com/mockmail/mockmail"

// release is set by scripts/dist, through the linker.
var release string

// Version is the release's version, or else the module's as the Go toolchain recorded it, or "devel".
func Version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
