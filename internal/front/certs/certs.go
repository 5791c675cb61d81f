// Package certs is the certificate authority behind HTTPS and STARTTLS. It is
// made on the user's machine and put into no trust store. Certificates use the
// real clock, since that is what clients check them against.
package certs

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"time"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/engine/clock"
)

const (
	// caFile has the certificate and its key together, so that two servers
	// which start at once cannot end up with half of each other's.
	caFile       = "ca_with_key.pem"
	caLifetime   = 20 * 365 * clock.Day
	leafLifetime = 365 * clock.Day // Apple refuses more than 825 days
	backdate     = clock.Day       // for a client whose clock is behind
)

// Authority signs the server's certificate.
type Authority struct{ pair tls.Certificate }

// Open returns the state folder's authority, which it makes the first time.
func Open(state *statedir.Dir) (*Authority, error) {
	content, err := state.File(caFile, newCA)
	if err != nil {
		return nil, err
	}
	a, err := check(tls.X509KeyPair(content, content))
	if err != nil {
		return nil, fmt.Errorf("%s: %w; delete it to have a new CA made", state.Path(caFile), err)
	}
	return a, nil
}

// IsStored reports that Open has no authority to make.
func IsStored(state *statedir.Dir) bool { return state.Has(caFile) }

// Load returns the user's own authority.
func Load(certFile, keyFile string) (*Authority, error) {
	if certFile == "" || keyFile == "" {
		return nil, errors.New("--ca-cert and --ca-key go together")
	}
	a, err := check(tls.LoadX509KeyPair(certFile, keyFile))
	if err != nil {
		return nil, fmt.Errorf("--ca-cert and --ca-key: %w", err)
	}
	return a, nil
}

func check(pair tls.Certificate, err error) (*Authority, error) {
	switch {
	case err != nil:
		return nil, err
	case !pair.Leaf.IsCA:
		return nil, errors.New("the certificate is not that of a CA")
	case time.Now().After(pair.Leaf.NotAfter):
		return nil, fmt.Errorf("the CA expired on %s", pair.Leaf.NotAfter.Format(time.DateOnly))
	}
	return &Authority{pair}, nil
}

// PEM is the authority's certificate, for clients to trust.
func (a *Authority) PEM() []byte { return encode(a.pair.Leaf.Raw) }

func encode(der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
}

func newECDSAKey() (crypto.Signer, error) { return ecdsa.GenerateKey(elliptic.P256(), rand.Reader) }

// template has a key identifier, without which Python 3.13 refuses a certificate.
func template(name string, lifetime time.Duration, key crypto.Signer) (*x509.Certificate, error) {
	public, err := x509.MarshalPKIXPublicKey(key.Public())
	id := sha256.Sum256(public)
	return &x509.Certificate{
		Subject:   pkix.Name{Organization: []string{"mockmail"}, CommonName: fmt.Sprintf("%s %.4x", name, id)},
		NotBefore: time.Now().Add(-backdate), NotAfter: time.Now().Add(lifetime),
		SubjectKeyId: id[:20], BasicConstraintsValid: true,
	}, err
}

func newCA() ([]byte, error) {
	key, err := newECDSAKey()
	if err != nil {
		return nil, err
	}
	ca, err := template("mockmail test CA", caLifetime, key)
	if err != nil {
		return nil, err
	}
	ca.IsCA, ca.MaxPathLenZero, ca.KeyUsage = true, true, x509.KeyUsageCertSign|x509.KeyUsageCRLSign
	der, err := x509.CreateCertificate(rand.Reader, ca, ca, key.Public(), key)
	if err != nil {
		return nil, err
	}
	keyPEM, err := statedir.EncodeKey(key)
	return append(encode(der), keyPEM...), err
}
