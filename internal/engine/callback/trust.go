package callback

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
)

// Trust adds the certificates in the PEM files to the system's roots. Call it before the client is used.
func (c *Client) Trust(files []string) error {
	if len(files) == 0 {
		return nil // the system's roots are then read at the first HTTPS callback, and not at the start
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool() // a system without roots still trusts the files
	}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		if !roots.AppendCertsFromPEM(content) {
			return fmt.Errorf("%s has no certificate in PEM, which starts with -----BEGIN CERTIFICATE-----", file)
		}
	}
	c.transport.TLSClientConfig = &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}
	return nil
}
