package dropin

import (
	"bytes"
	"crypto/x509"
	"encoding/pem"
	"os"
	"slices"
	"strconv"

	"software.sslmate.com/src/go-pkcs12"
)

// trustStorePassword is Java's usual one. The store holds no secret.
const trustStorePassword = "changeit"

// trustBundle is our CA followed by those that were trusted before, so that the
// hosts in NO_PROXY still verify.
func trustBundle(ca []byte, present string) []byte {
	for _, path := range []string{
		present, "/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem",
	} {
		if roots, err := os.ReadFile(path); err == nil {
			return slices.Concat(ca, bytes.ReplaceAll(roots, ca, nil))
		}
	}
	return ca
}

// trustStore is a bundle in the form that Java reads.
func trustStore(bundle []byte) ([]byte, error) {
	var entries []pkcs12.TrustStoreEntry
	for block, rest := pem.Decode(bundle); block != nil; block, rest = pem.Decode(rest) {
		if cert, err := x509.ParseCertificate(block.Bytes); err == nil {
			entries = append(entries, pkcs12.TrustStoreEntry{Cert: cert, FriendlyName: strconv.Itoa(len(entries))})
		}
	}
	// The older cipher is the one that every Java from 8 on can read.
	return pkcs12.LegacyDES.EncodeTrustStoreEntries(entries, trustStorePassword)
}
