// Package isolate runs a command on Linux in a network of its own, with no privilege.
//
// A copy of this program, the keeper, starts in new user, mount and network
// namespaces. It lays our files over the system's, and starts the command. The
// network has only loopback. This process stays outside, and has the keeper make
// sockets for it: to listen inside for the vendors, and to dial callbacks there.
package isolate

import (
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/cli/dropin"
	"github.com/mockmail/mockmail/internal/simkit"
)

// KeeperCommand is the first argument by which this program becomes the keeper.
const KeeperCommand = "__keeper"

// Spec is what the inside looks like.
type Spec struct {
	Dir     string // a folder for the files that replace the system's
	CA      []byte
	Routes  []dropin.Route
	Own     []string // mockmail's own addresses, which are the same inside
	Reached []Reach
}

// Reach is an address outside that stays reachable.
type Reach struct {
	Host string
	Port int
}

// ParseReach reads PORT or HOST:PORT.
func ParseReach(text string) (Reach, error) {
	host, number := "localhost", text
	var err error
	if strings.Contains(text, ":") {
		host, number, err = net.SplitHostPort(text)
	}
	port, badPort := strconv.ParseUint(number, 10, 16)
	if err != nil || badPort != nil || port == 0 || host == "" || strings.ContainsAny(host, " \t\r\n/#") {
		return Reach{}, fmt.Errorf("%q is neither a port nor a host and port, such as 5432 or db.example.com:5432",
			text)
	}
	return Reach{simkit.HostName(host), int(port)}, nil
}

func (r Reach) String() string { return net.JoinHostPort(r.Host, strconv.Itoa(r.Port)) }
