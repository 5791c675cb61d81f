package isolate

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"runtime"
	"strconv"

	"golang.org/x/sys/unix"

	"github.com/mockmail/mockmail/internal/cli/launch"
)

// Keep is the keeper's life. Its arguments are the descriptor of its line, the plan's file, and the command.
func Keep(args []string) (code int, err error) {
	fd, err := strconv.Atoi(args[0])
	if err != nil {
		return 0, err
	}
	line, err := openLine(fd)
	if err != nil {
		return 0, err
	}
	signals := launch.CatchSignals()
	runtime.LockOSThread() // capabilities belong to a thread, and the command gets those of this one
	if err := setUp(args[1]); err != nil {
		_, err = io.WriteString(line, err.Error())
		return 1, err
	}
	if _, err := io.WriteString(line, sayReady); err != nil {
		return 0, err
	}
	if err := makeSockets(line); err != nil {
		return 0, err
	}
	go func() { _ = makeSockets(line) }() // for callbacks, until the other end closes
	command := exec.Command(args[2], args[3:]...)
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	return launch.Run(command, launch.Passing(signals)), nil
}

func setUp(planFile string) error {
	text, err := os.ReadFile(planFile)
	if err != nil {
		return err
	}
	var p plan
	if err := json.Unmarshal(text, &p); err != nil {
		return err
	}
	for _, m := range p.Mounts {
		if err := unix.Mount(m.Ours, m.Over, "", unix.MS_BIND, ""); err != nil {
			return fmt.Errorf("cannot lay a file over %s: %w", m.Over, err)
		}
	}
	if err := raiseLoopback(p.Addresses); err != nil {
		return fmt.Errorf("cannot set up loopback: %w", err)
	}
	var none [2]unix.CapUserData
	return unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &none[0])
}

func raiseLoopback(addresses []netip.Addr) error {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer unix.Close(fd)
	up, _ := unix.NewIfreq("lo") // only a long name fails
	up.SetUint16(unix.IFF_UP)
	err = unix.IoctlIfreq(fd, unix.SIOCSIFFLAGS, up)
	for i, ip := range addresses {
		alias, _ := unix.NewIfreq("lo:" + strconv.Itoa(i))
		err = errors.Join(err, alias.SetInet4Addr(ip.AsSlice()), unix.IoctlIfreq(fd, unix.SIOCSIFADDR, alias))
	}
	return err
}

// makeSockets answers each request with a socket of this network, until it is told to start.
func makeSockets(line *net.UnixConn) error {
	kinds := map[string]struct{ family, style int }{
		"tcp4": {unix.AF_INET, unix.SOCK_STREAM},
		"tcp6": {unix.AF_INET6, unix.SOCK_STREAM}, "udp4": {unix.AF_INET, unix.SOCK_DGRAM},
	}
	for request := make([]byte, 16); ; {
		size, err := line.Read(request)
		if err != nil || string(request[:size]) == sayStart {
			return err
		}
		kind := kinds[string(request[:size])]
		fd, err := unix.Socket(kind.family, kind.style|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
		if err != nil {
			_, _ = io.WriteString(line, err.Error()) // a broken line shows at the next read
			continue
		}
		_, _, _ = line.WriteMsgUnix([]byte(sayReady), unix.UnixRights(fd), nil)
		_ = unix.Close(fd)
	}
}
