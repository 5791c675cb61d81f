package control

import "runtime/debug"

const module = "github.com/mockmail/mockmail"

// Version is the module's version, as the Go toolchain recorded it, or "devel".
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
