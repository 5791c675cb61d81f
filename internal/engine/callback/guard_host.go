package callback

import (
	"context"
	"net/netip"
	"slices"
	"sync"
	"time"
)

const (
	hostLookupTimeout = time.Second // where nobody knows the names, a refusal must not wait long
	hostLookupLasts   = time.Minute
)

// containerHost knows the addresses at which a container reaches the machine that runs it. They need not be
// private: rootless Podman has 169.254.1.2, and OrbStack 0.250.250.254.
type containerHost struct {
	resolve func(ctx context.Context, network, name string) ([]netip.Addr, error)

	mu      sync.Mutex
	addrs   []netip.Addr
	expires time.Time
}

func (h *containerHost) has(ip netip.Addr) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	if time.Now().After(h.expires) {
		h.addrs, h.expires = h.lookUp(), time.Now().Add(hostLookupLasts)
	}
	return slices.ContainsFunc(h.addrs, func(own netip.Addr) bool { return plain(own) == ip })
}

func (h *containerHost) lookUp() []netip.Addr {
	ctx, cancel := context.WithTimeout(context.Background(), hostLookupTimeout)
	defer cancel()
	// Outside a container neither name resolves, and inside one often only one does.
	var docker, podman []netip.Addr
	var lookups sync.WaitGroup
	lookups.Go(func() { docker, _ = h.resolve(ctx, "ip", "host.docker.internal") })
	lookups.Go(func() { podman, _ = h.resolve(ctx, "ip", "host.containers.internal") })
	lookups.Wait()
	return slices.Concat(docker, podman)
}
