package qas

import (
	"cmp"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/gliderlabs/ssh"
	gossh "golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"

	"github.com/mockmail/mockmail/internal/simkit"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// hostKeys has three kinds, because old JSch knows no Ed25519 and new clients shun RSA.
func (s *simulator) hostKeys() (signers []ssh.Signer, err error) {
	for _, kind := range []struct {
		name     string
		generate func() (crypto.Signer, error)
	}{
		{"ed25519", func() (crypto.Signer, error) {
			_, key, err := ed25519.GenerateKey(rand.Reader)
			return key, err
		}},
		{"ecdsa", func() (crypto.Signer, error) { return ecdsa.GenerateKey(elliptic.P256(), rand.Reader) }},
		{"rsa", func() (crypto.Signer, error) { return rsa.GenerateKey(rand.Reader, 2048) }},
	} {
		key, err := s.State.Key("ssh_host_"+kind.name+".pem", kind.generate)
		if err != nil {
			return nil, err
		}
		signer, err := gossh.NewSignerFromSigner(key)
		if err != nil {
			return nil, err
		}
		signers = append(signers, signer)
	}
	return signers, nil
}

func (s *simulator) knownHosts(c *controlapi.Call) (file []byte, err error) {
	port, err := c.Int("port", s.Ports["sftp"])
	if err != nil {
		return nil, err
	}
	asked := cmp.Or(c.Query.Get("host"), simkit.HostName(c.Request.Host))
	if strings.ContainsFunc(asked, func(r rune) bool { return r <= ' ' || r == ',' }) {
		return nil, controlapi.Fail(http.StatusBadRequest, "%q is not a host name", asked)
	}
	addresses := slices.Clone(s.Hosts["sftp"])
	for _, host := range append([]string{asked, "127.0.0.1", "localhost"}, s.Hosts["sftp"]...) {
		entry := knownhosts.Normalize(net.JoinHostPort(host, strconv.Itoa(port)))
		if !slices.Contains(addresses, entry) {
			addresses = append(addresses, entry)
		}
	}
	keys, err := s.hostKeys()
	for _, key := range keys {
		for _, entry := range addresses {
			file = fmt.Appendf(file, "%s %s", entry, gossh.MarshalAuthorizedKey(key.PublicKey()))
		}
	}
	return file, err
}
