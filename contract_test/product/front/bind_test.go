package front_test

import (
	"bufio"
	"io"
	"net"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// holdIPv6 takes a free port of ::1.
func holdIPv6(t *testing.T) (port int) {
	l, err := net.Listen("tcp", "[::1]:0")
	if err != nil {
		t.Skip("this system has no IPv6:", err)
	}
	t.Cleanup(func() { _ = l.Close() })
	return l.Addr().(*net.TCPAddr).Port
}

func inIPv6(addr string) string {
	return strings.Replace(strings.TrimPrefix(addr, "http://"), "127.0.0.1", "[::1]", 1)
}

// greeting is the first line that a port answers with. The connection stays open.
func greeting(t *testing.T, addr, request string) string {
	conn := rig.Must(net.Dial("tcp", addr))
	t.Cleanup(func() { _ = conn.Close() })
	rig.Must(io.WriteString(conn, request))
	return rig.Must(bufio.NewReader(conn).ReadString('\n'))
}

func TestTheDefaultBindHasEachPortAtBothLoopbackAddresses(t *testing.T) {
	holdIPv6(t)
	r := rig.Start(t, "")
	rig.Contains(t, greeting(t, inIPv6(r.URL), "GET /_mockmail/health HTTP/1.0\r\n\r\n"), "200 OK")
	rig.Contains(t, greeting(t, inIPv6(r.SMTPAddr), ""), "220 ")
	rig.Contains(t, greeting(t, inIPv6(r.SFTPAddr), ""), "SSH-2.0")
	r.HTTPSURL = inIPv6(r.HTTPSURL)
	rig.Must(handshake(r, "::1", asIs))
}

func TestBothAddressesOfAPortShareItsLimit(t *testing.T) {
	holdIPv6(t)
	r := rig.Start(t, "", func(o *mockmail.Options) { o.Limits.Connections = 1 })
	rig.Contains(t, greeting(t, r.SMTPAddr, ""), "220 ")
	rig.Contains(t, greeting(t, inIPv6(r.SMTPAddr), ""), "421 ")
}

// It is not parallel, so that no other test takes the same port of IPv4.
func TestAPortThatIsTakenInIPv6StopsTheDefaultBindButNotAnExplicitOne(t *testing.T) {
	taken := holdIPv6(t)
	_, err := mockmail.Start(mockmail.Options{SMTPPort: taken})
	rig.Fails(t, err, "[::1]", "--smtp-port", "--host")
	rig.Another(t, "", func(o *mockmail.Options) { o.Host, o.SMTPPort = "127.0.0.1", taken }).Mail("a@example.com")
}
