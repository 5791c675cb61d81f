package isolate

import (
	"fmt"
	"math"
	"os"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

func namespaces() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{
		Cloneflags:  unix.CLONE_NEWUSER | unix.CLONE_NEWNS | unix.CLONE_NEWNET,
		UidMappings: sameIDs(os.Geteuid(), "/proc/self/uid_map", unix.CAP_SETUID),
		GidMappings: sameIDs(os.Getegid(), "/proc/self/gid_map", unix.CAP_SETGID),
		// or a user who is not root would lose them at exec
		AmbientCaps: []uintptr{unix.CAP_SYS_ADMIN, unix.CAP_NET_ADMIN},

		GidMappingsEnableSetgroups: can(unix.CAP_SETGID) && maySetGroups(),
	}
}

// sameIDs gives ids the numbers inside that they have outside. A user may map only
// their own. Root maps all, so that it can still use other users' files and become them.
func sameIDs(own int, mapFile string, capability int) (ids []syscall.SysProcIDMap) {
	table, err := os.ReadFile(mapFile)
	if err != nil || !can(capability) {
		return []syscall.SysProcIDMap{{ContainerID: own, HostID: own, Size: 1}}
	}
	for row := range strings.Lines(string(table)) {
		var first, outer, size int64
		if _, err := fmt.Sscan(row, &first, &outer, &size); err == nil {
			ids = append(ids, syscall.SysProcIDMap{
				ContainerID: int(first), HostID: int(first), Size: int(min(size, math.MaxInt)),
			})
		}
	}
	return ids
}

func can(capability int) bool {
	var sets [2]unix.CapUserData
	err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0])
	return err == nil && sets[0].Effective&(1<<capability) != 0
}

func maySetGroups() bool { return readWord("/proc/self/setgroups") == "allow" }
