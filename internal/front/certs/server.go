package certs

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/mockmail/mockmail/internal/mail/address"
)

// ServerConfig serves a certificate for the names and for this machine. Its key is
// ECDSA, which is quick to make, or RSA for a client that takes nothing else.
func ServerConfig(authority func() (*Authority, error), names []string) (*tls.Config, error) {
	for _, name := range names {
		if net.ParseIP(name) == nil &&
			(!address.IsASCII(name) || !address.ValidDomain(strings.TrimPrefix(name, "*.")+".example")) {
			return nil, fmt.Errorf("--tls-name: %q is neither a host name nor an IP address", name)
		}
	}
	names = append([]string{"localhost", "127.0.0.1", "::1"}, names...)
	usual, fallback := onDemand(authority, names, newECDSAKey), onDemand(authority, names, newRSAKey)
	return &tls.Config{
		MinVersion: tls.VersionTLS12, CipherSuites: cipherSuites,
		GetCertificate: func(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
			cert, err := usual()
			anyName := *hello
			anyName.ServerName = "" // a wrong name is no reason for another key
			if err == nil && anyName.SupportsCertificate(cert) != nil {
				return fallback()
			}
			return cert, err
		},
	}, nil
}

// cipherSuites is Go's own choice for TLS 1.2, and then what old clients need, which Go takes only as a last resort.
var cipherSuites = []uint16{
	tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256,
	tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384, tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
	tls.TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256, tls.TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256,
	tls.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA, tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA,
	tls.TLS_ECDHE_ECDSA_WITH_AES_256_CBC_SHA, tls.TLS_ECDHE_RSA_WITH_AES_256_CBC_SHA,

	tls.TLS_RSA_WITH_AES_128_GCM_SHA256, tls.TLS_RSA_WITH_AES_256_GCM_SHA384,
	tls.TLS_RSA_WITH_AES_128_CBC_SHA, tls.TLS_RSA_WITH_AES_256_CBC_SHA,
	tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256, tls.TLS_RSA_WITH_AES_128_CBC_SHA256,
}

func newRSAKey() (crypto.Signer, error) { return rsa.GenerateKey(rand.Reader, 2048) }

// onDemand issues a certificate at the first handshake that needs it, and anew before it expires.
func onDemand(
	authority func() (*Authority, error), names []string, newKey func() (crypto.Signer, error),
) func() (*tls.Certificate, error) {
	var mu sync.Mutex
	var current *tls.Certificate
	var renew time.Time
	return func() (*tls.Certificate, error) {
		a, err := authority()
		if err != nil {
			return nil, err
		}
		mu.Lock()
		defer mu.Unlock()
		if current == nil || time.Now().After(renew) {
			renew = time.Now().Add(leafLifetime / 2)
			current, err = a.issue(names, newKey)
		}
		return current, err
	}
}

func (a *Authority) issue(names []string, newKey func() (crypto.Signer, error)) (*tls.Certificate, error) {
	key, err := newKey()
	if err != nil {
		return nil, err
	}
	leaf, err := template("mockmail server", leafLifetime, key)
	if err != nil {
		return nil, err
	}
	leaf.KeyUsage, leaf.ExtKeyUsage = x509.KeyUsageDigitalSignature, []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth}
	if _, decrypts := key.(crypto.Decrypter); decrypts { // for RSA key exchange
		leaf.KeyUsage |= x509.KeyUsageKeyEncipherment
	}
	for _, name := range names {
		if ip := net.ParseIP(name); ip != nil {
			leaf.IPAddresses = append(leaf.IPAddresses, ip)
		} else {
			leaf.DNSNames = append(leaf.DNSNames, name)
		}
	}
	der, err := x509.CreateCertificate(rand.Reader, leaf, a.pair.Leaf, key.Public(), a.pair.PrivateKey)
	if err != nil {
		return nil, err
	}
	return &tls.Certificate{Certificate: append([][]byte{der}, a.pair.Certificate...), PrivateKey: key}, nil
}
