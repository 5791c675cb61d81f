package isolate

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"syscall"
)

// refusal adds to a failure to set up the namespaces its likely cause, and the remedy.
func refusal(err error) error {
	return fmt.Errorf("--isolate cannot make its namespaces, so the command has not been run: %w\n%s",
		err, diagnose(err))
}

var seccompFilter = regexp.MustCompile(`(?m)^Seccomp:\s*2`)

func diagnose(err error) string {
	status, _ := os.ReadFile("/proc/self/status")
	confined := readWord("/proc/self/attr/current")
	switch {
	case errors.Is(err, syscall.ENOSPC):
		return "The system allows no more namespaces. Raise user.max_user_namespaces, user.max_net_namespaces and " +
			"user.max_mnt_namespaces, as in: sudo sysctl -w user.max_user_namespaces=15000"
	case readWord("/proc/sys/kernel/unprivileged_userns_clone") == "0":
		return "The system lets only root make user namespaces. " +
			"Allow them with: sudo sysctl -w kernel.unprivileged_userns_clone=1"
	case strings.HasPrefix(confined, "docker-default"):
		return dockerRemedy
	case readWord("/proc/sys/kernel/apparmor_restrict_unprivileged_userns") == "1":
		return "AppArmor restricts user namespaces, as on Ubuntu 24.04. " +
			"Allow them with: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0"
	case seccompFilter.Match(status):
		return dockerRemedy
	}
	return "It needs user, mount and network namespaces, which a chroot or a security policy can forbid. " +
		"Run it outside those, or without --isolate."
}

const dockerRemedy = "A seccomp or AppArmor profile forbids them, as Docker's default does. " +
	"Start the container with: --security-opt seccomp=unconfined --security-opt apparmor=unconfined"

// readWord reads a setting of the kernel, which is empty if there is none.
func readWord(path string) string {
	text, _ := os.ReadFile(path)
	return strings.TrimSpace(string(text))
}
