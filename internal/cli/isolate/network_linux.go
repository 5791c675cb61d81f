package isolate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/cli/dropin"
	"github.com/mockmail/mockmail/internal/cli/launch"
)

// Network is a network of one command's own. The zero value is ready to Run.
type Network struct {
	mu     sync.Mutex
	keeper *net.UnixConn // nil while the command is not running
}

// What this process and the keeper say to each other, a packet at a time.
const (
	sayReady = "ready" // or else, why the keeper could not set the inside up
	sayStart = "start"
)

// Any other packet is a network, as package net names it, and the keeper answers with a socket for it.

// Run runs a command to its end, and returns its exit code. After an error, the command has not been started.
func (n *Network) Run(ctx context.Context, spec Spec, command *exec.Cmd, wait launch.Waiter) (int, error) {
	inside, err := spec.layout(ctx)
	if err != nil {
		return 0, err
	}
	planFile, err := spec.writePlan(inside)
	if err != nil {
		return 0, fmt.Errorf("--isolate: %w", err)
	}
	keeper, line, err := startKeeper(planFile, command)
	if err != nil {
		return 0, err
	}
	n.setKeeper(line)
	defer n.setKeeper(nil)
	defer line.Close()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if err := n.serve(ctx, inside); err != nil {
		_, _ = keeper.Process.Kill(), keeper.Wait()
		return 0, refusal(err)
	}
	_, _ = line.Write([]byte(sayStart)) // if the keeper has gone, its exit code says so
	return wait(keeper), nil
}

// serve listens inside until ctx ends.
func (n *Network) serve(ctx context.Context, inside layout) error {
	config := net.ListenConfig{Control: n.Control}
	for _, f := range inside.forwards {
		listener, err := config.Listen(ctx, "tcp", f.inside.String())
		if err != nil && f.inside.Addr().Is6() { // a system may have no IPv6
			continue
		} else if err != nil {
			return err
		}
		context.AfterFunc(ctx, func() { _ = listener.Close() })
		go serveForward(listener, f.outside)
	}
	dns, err := config.ListenPacket(ctx, "udp4", "127.0.0.1:53")
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = dns.Close() })
	go serveDNS(dns, inside.names)
	return nil
}

func (n *Network) setKeeper(line *net.UnixConn) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.keeper = line
}

// starting keeps one keeper from inheriting another's end of its line. Descriptors belong to the whole process.
var starting sync.Mutex

// startKeeper returns when the inside is set up.
func startKeeper(planFile string, command *exec.Cmd) (*exec.Cmd, *net.UnixConn, error) {
	starting.Lock()
	unlock := sync.OnceFunc(starting.Unlock)
	defer unlock()
	// The keeper's end keeps its number, so that the command still inherits the user's own descriptors.
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET, 0)
	if err != nil {
		return nil, nil, err
	}
	line, err := openLine(pair[0])
	if err != nil {
		return nil, nil, err
	}
	keeper := exec.Command("/proc/self/exe", KeeperCommand, strconv.Itoa(pair[1]), planFile)
	keeper.Args = append(keeper.Args, command.Args...)
	keeper.Env, keeper.Stdin, keeper.Stdout, keeper.Stderr = command.Env, command.Stdin, command.Stdout, command.Stderr
	keeper.SysProcAttr = namespaces()
	keeper.SysProcAttr.Setpgid = command.SysProcAttr != nil && command.SysProcAttr.Setpgid
	err = keeper.Start()
	_ = unix.Close(pair[1])
	unlock()
	if err != nil {
		_ = line.Close()
		return nil, nil, refusal(err)
	}
	answer := make([]byte, 4096)
	size, _ := line.Read(answer)
	if said := string(answer[:size]); said != sayReady {
		_, _ = line.Close(), keeper.Wait()
		return nil, nil, refusal(errors.New(cmp.Or(said, "its helper process ended")))
	}
	return keeper, line, nil
}

// openLine takes over a descriptor, so that no other program inherits it.
func openLine(fd int) (*net.UnixConn, error) {
	file := os.NewFile(uintptr(fd), "keeper")
	defer file.Close()
	conn, err := net.FileConn(file)
	if err != nil {
		return nil, err
	}
	return conn.(*net.UnixConn), nil
}

// Control moves a socket that is about to bind or connect into the network. It is for net.Dialer
// and net.ListenConfig. A socket stays in the network that made it, so it puts the keeper's in its place.
func (n *Network) Control(network, _ string, socket syscall.RawConn) error {
	inside, err := n.askForSocket(network)
	if err != nil {
		return fmt.Errorf("no socket in the command's network: %w", err)
	}
	defer unix.Close(inside)
	var replaced error
	err = socket.Control(func(fd uintptr) { replaced = unix.Dup3(inside, int(fd), unix.O_CLOEXEC) })
	return errors.Join(err, replaced)
}

func (n *Network) askForSocket(network string) (int, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.keeper == nil {
		return 0, errors.New("the command is not running")
	}
	if _, err := n.keeper.Write([]byte(network)); err != nil {
		return 0, err
	}
	answer, attached := make([]byte, 256), make([]byte, unix.CmsgSpace(4))
	size, attachedSize, _, _, err := n.keeper.ReadMsgUnix(answer, attached)
	if err != nil {
		return 0, err
	}
	messages, _ := unix.ParseSocketControlMessage(attached[:attachedSize])
	if len(messages) == 0 {
		return 0, errors.New(string(answer[:size]))
	}
	fds, err := unix.ParseUnixRights(&messages[0])
	if err != nil {
		return 0, err
	}
	return fds[0], nil
}

// acceptPause follows an error such as too many open files.
const acceptPause = 50 * time.Millisecond

func serveForward(listener net.Listener, outside string) {
	for {
		client, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(acceptPause)
			continue
		}
		go func() {
			onward, err := net.Dial("tcp", outside)
			if err != nil {
				limits.Reset(client)
				return
			}
			dropin.Join(client, onward)
		}()
	}
}
