package qas

import (
	"errors"
	"fmt"
	"net"
	"path"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gliderlabs/ssh"
	"github.com/pkg/sftp"

	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// sshIdle is long, since a client keeps its session while it polls.
const sshIdle = 30 * time.Minute

// clientKey finds a connection's client in its context.
type clientKey struct{}

// serveSSH has its own loop so that the host keys, one of which is slow to
// make, are not needed before the first client comes.
func (s *simulator) serveSSH(l net.Listener) {
	server := sync.OnceValues(s.newSSHServer)
	var connections sync.WaitGroup
	stopSpool := s.spool.Start()
	defer stopSpool()
	defer connections.Wait()
	for {
		conn, err := l.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil { // such as too many open files
			s.Sandboxes.Default.Peek().Sleep(50*time.Millisecond, nil)
			continue
		}
		connections.Go(func() {
			if srv, err := server(); err == nil {
				srv.HandleConn(conn)
			} else {
				_, _ = fmt.Fprintf(conn, "mockmail has no host keys: %v\r\n", err)
				_ = conn.Close()
			}
		})
	}
}

// newSSHServer offers the SFTP subsystem and nothing else: no shell, terminal or forwarding.
func (s *simulator) newSSHServer() (*ssh.Server, error) {
	keys, err := s.hostKeys()
	return &ssh.Server{
		HostSigners: keys, IdleTimeout: sshIdle, PasswordHandler: s.signIn,
		ConnCallback: func(ctx ssh.Context, conn net.Conn) net.Conn {
			ctx.SetValue(clientKey{}, &client{simulator: s, conn: conn})
			return conn
		},
		ChannelHandlers:        map[string]ssh.ChannelHandler{"session": ssh.DefaultSessionHandler},
		SubsystemHandlers:      map[string]ssh.SubsystemHandler{"sftp": serveSFTP},
		PtyCallback:            func(ssh.Context, ssh.Pty) bool { return false },
		SessionRequestCallback: onlySubsystems,
	}, err
}

func clientOf(ctx ssh.Context) *client { return ctx.Value(clientKey{}).(*client) }

func (s *simulator) signIn(ctx ssh.Context, password string) (admitted bool) {
	c, user := clientOf(ctx), ctx.User()
	box := s.Sandboxes.Find(name, userCredential(user))
	w, entry := box.World(), newEntry("login", user)
	w.Try(func(tx *sandbox.Tx) {
		switch a := configOf(tx).byUser(user); {
		case a == nil:
			entry.Findings = append(entry.Findings, journal.BadCredentials.Found("there is no SFTP user %q", user))
		case a.Password != password:
			entry.Findings = append(entry.Findings,
				journal.BadCredentials.Found("the SFTP password of %q is wrong", user))
		case strike(tx, entry, user, refusesLogin) == nil:
			c.box, c.user, entry.Account, admitted = box, user, user, true
		}
		entry.Outcome = "refused"
		if admitted {
			entry.Outcome = outcomeOf(nil)
		}
		tx.Record(entry)
	})
	return admitted
}

func onlySubsystems(session ssh.Session, kind string) bool {
	if kind == "subsystem" {
		return true
	}
	_ = clientOf(session.Context()).do(kind, session.RawCommand(), func(op operation) error {
		if copiesFiles(session.Command()) {
			return op.deny(notAllowed, "there is no shell; scp works in its SFTP mode, without -O")
		}
		return op.deny(noShell, "there is no shell")
	})
	return false
}

// copiesFiles tells a transfer, which is lost without a shell, from a probe, which a client can do without.
func copiesFiles(command []string) bool {
	return len(command) > 0 && slices.Contains([]string{"scp", "rsync"}, path.Base(command[0]))
}

// serveSFTP leaves the channel open when it returns, since scp needs the exit status first.
func serveSFTP(session ssh.Session) {
	c := clientOf(session.Context())
	go c.endWithSandbox(session.Context().Done())
	_ = sftp.NewRequestServer(takeTurns(session),
		sftp.Handlers{FileGet: c, FilePut: c, FileCmd: c, FileList: c}, sftp.WithRSAllocator()).Serve()
}

// endWithSandbox closes the connection if its sandbox is deleted. It outlasts a reset.
func (c *client) endWithSandbox(closed <-chan struct{}) {
	for !c.box.Deleted() {
		select {
		case <-c.box.Peek().Done():
		case <-closed:
			return
		}
	}
	_ = c.conn.Close()
}

// client is one SSH connection.
type client struct {
	*simulator
	conn net.Conn
	box  *sandbox.Sandbox
	user string
	open atomic.Int32 // files
	cut  atomic.Bool  // by a fault
}
