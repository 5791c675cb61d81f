package callback

import (
	"context"
	"errors"
	"net/netip"
	"sync/atomic"
	"testing"
	"time"
)

// guardWith returns a guard whose only DNS is the map, and the count of its look-ups.
func guardWith(t *testing.T, allow string, dns map[string]string) (*Guard, *atomic.Int32) {
	t.Helper()
	guard, err := NewGuard([]string{allow})
	if err != nil {
		t.Fatal(err)
	}
	lookups := new(atomic.Int32)
	guard.host.resolve = func(_ context.Context, _, name string) ([]netip.Addr, error) {
		lookups.Add(1)
		if dns[name] == "" {
			return nil, errors.New("no such host")
		}
		return []netip.Addr{netip.MustParseAddr(dns[name])}, nil
	}
	return guard, lookups
}

func allows(guard *Guard, ip string) bool { return guard.Check("x", netip.MustParseAddr(ip)) == nil }

// The guard's hook is called as a dialler would call it. Nothing is dialled.
func TestTheGuardJudgesTheAddressBeingDialled(t *testing.T) {
	for _, c := range []struct {
		allow, host, peer string
		allowed           bool
	}{
		{"none", "localhost", "127.0.0.1:80", true},
		{"none", "localhost", "[::1]:80", true},
		{"none", "app", "172.17.0.2:80", true},
		{"none", "app", "[fd12::1]:80", true},
		{"none", "hooks.example.com", "203.0.113.7:443", false},
		{"none", "localhost", "203.0.113.7:443", false},
		{"none", "x", "[::ffff:203.0.113.7]:443", false},
		{"none", "x", "[2001:db8::1]:443", false},
		{"none", "x", "not an address", false},
		{"*.example.com", "Hooks.example.com", "203.0.113.7:443", true},
		{"*.example.com", "example.org", "203.0.113.7:443", false},
		{"203.0.113.0/24", "x", "203.0.113.7:443", true},
		{"203.0.113.8", "x", "203.0.113.7:443", false},
		{"*", "x", "169.254.1.1:80", false},
		{"169.254.0.0/16", "x", "[::ffff:169.254.1.1]:80", false},
		{"*", "x", "[fe80::1%eth0]:80", false},
		{"*", "x", "[fd00:ec2::254]:80", false},
	} {
		guard, _ := guardWith(t, c.allow, nil)
		if err := guard.control(c.host)("tcp", c.peer, nil); errors.As(err, new(*refusal)) == c.allowed {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestTheGuardAllowsTheContainersHostAndNothingNearIt(t *testing.T) {
	for _, c := range []struct{ name, answer, host, near string }{
		{"host.containers.internal", "169.254.1.2", "169.254.1.2", "169.254.1.3"},
		{"host.docker.internal", "0.250.250.254", "0.250.250.254", "0.250.250.253"},
		{"host.docker.internal", "::ffff:169.254.1.2", "169.254.1.2", "203.0.113.7"},
		{"host.docker.internal", "fe80::1", "fe80::1%eth0", "fe80::2%eth0"},
	} {
		inside, _ := guardWith(t, "none", map[string]string{c.name: c.answer})
		outside, _ := guardWith(t, "none", nil)
		if !allows(inside, c.host) || allows(inside, c.near) || allows(outside, c.host) {
			t.Errorf("%+v is misjudged", c)
		}
	}
}

func TestNothingAllowsAMetadataAddress(t *testing.T) {
	for _, ip := range []string{
		"169.254.169.254", "::ffff:169.254.169.254", "64:ff9b::169.254.169.254", "169.254.170.2", "169.254.170.23",
		"fd00:ec2::254", "fd00:ec2::23", "fd20:ce::254", "168.63.129.16", "100.100.100.200", "fd00:100::100:200",
		"192.0.0.192", "fd00:c1::a9fe:a9fe", "169.254.0.23", "169.254.42.42", "fd00:42::42", "fd00:a9fe:a9fe::1",
		"fe80::a9fe:a9fe%eth0",
	} {
		for _, allow := range []string{"none", "*", ip} {
			guard, lookups := guardWith(t, allow, map[string]string{"host.docker.internal": ip})
			if allows(guard, ip) || lookups.Load() != 0 {
				t.Errorf("with %s allowed, %s is not refused at once", allow, ip)
			}
		}
	}
}

func TestTheGuardResolvesOnlyBeforeARefusalAndKeepsTheAnswerAWhile(t *testing.T) {
	dns := map[string]string{}
	guard, lookups := guardWith(t, "203.0.113.0/24", dns)
	for _, ip := range []string{"127.0.0.1", "::1", "10.0.0.1", "203.0.113.7"} {
		if !allows(guard, ip) || lookups.Load() != 0 {
			t.Errorf("%s is not allowed at once", ip)
		}
	}
	if allows(guard, "198.51.100.1") || allows(guard, "169.254.1.2") || lookups.Load() != 2 {
		t.Errorf("two refusals took %d look-ups, want one for each name", lookups.Load())
	}
	dns["host.containers.internal"], guard.host.expires = "169.254.1.2", time.Time{}
	if !allows(guard, "169.254.1.2") {
		t.Error("a failed look-up is never repeated")
	}
}
