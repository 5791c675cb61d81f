package callback

import "net/netip"

// metadataNetworks are where clouds hand a machine its credentials.
func metadataNetworks() (networks []netip.Prefix) {
	for _, network := range []string{
		"169.254.169.0/24",      // nearly all clouds
		"64:ff9b::a9fe:0/112",   // the same through NAT64
		"169.254.170.0/24",      // AWS: ECS and EKS
		"fd00:ec2::/32",         // AWS
		"fd20:ce::254/128",      // Google
		"168.63.129.16/32",      // Azure's WireServer
		"100.100.100.200/32",    // Alibaba
		"fd00:100::100:200/128", // Alibaba
		"192.0.0.192/32",        // Oracle
		"fd00:c1::/64",          // Oracle
		"169.254.0.23/32",       // Tencent
		"169.254.42.42/32",      // Scaleway
		"fd00:42::42/128",       // Scaleway
		"fd00:a9fe:a9fe::1/128", // Akamai
		"fe80::a9fe:a9fe/128",   // OpenStack
	} {
		networks = append(networks, netip.MustParsePrefix(network))
	}
	return networks
}
