package callback

import (
	"errors"
	"testing"
)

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
		guard, err := NewGuard([]string{c.allow})
		if err != nil {
			t.Fatal(err)
		}
		if err := guard.control(c.host)("tcp", c.peer, nil); errors.As(err, new(*refusal)) == c.allowed {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
