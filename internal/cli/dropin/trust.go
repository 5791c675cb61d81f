package dropin

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// SystemBundles are where systems keep the CAs that they trust, in one file of PEM.
var SystemBundles = []string{
	"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt",
	"/etc/ssl/ca-bundle.pem", "/etc/ssl/cert.pem",
}

// bundleNames each name all the CAs that some clients trust.
var bundleNames = []string{"SSL_CERT_FILE", "CURL_CA_BUNDLE", "REQUESTS_CA_BUNDLE", "PERL_LWP_SSL_CA_FILE"}

// nodeBundleName names only those that Node trusts beside its own.
const nodeBundleName = "NODE_EXTRA_CA_CERTS"

// trust adds our CA to each bundle. What a client trusted before, it still does.
func (b *builder) trust() error {
	b.roots = readCertificates(b.Own.get("SSL_CERT_FILE"))
	if b.roots == nil {
		var err error
		if b.roots, err = systemRoots(runtime.GOOS); err != nil {
			return fmt.Errorf("cannot read the system's CAs: %w; name a file that has them in SSL_CERT_FILE", err)
		}
	}
	for _, name := range bundleNames {
		own := b.Own.get(name)
		if name == "REQUESTS_CA_BUNDLE" { // without it, requests takes curl's
			own = cmp.Or(own, b.Own.get("CURL_CA_BUNDLE"))
		}
		b.set(name, b.bundle(b.rootsOr(own)))
	}
	b.set(nodeBundleName, b.bundle(readCertificates(b.Own.get(nodeBundleName))))
	return nil
}

// rootsOr is the certificates at a path, or if there are none, the usual ones.
func (b *builder) rootsOr(path string) []byte {
	if own := readCertificates(path); own != nil {
		return own
	}
	return b.roots
}

// bundle returns the path of a file with our CA and others. Equal bundles share one.
func (b *builder) bundle(others []byte) string {
	content := slices.Concat(b.CA, others)
	for name, existing := range b.files {
		if bytes.Equal(existing, content) && strings.HasPrefix(name, "bundle") {
			return b.file(name, existing)
		}
	}
	return b.file(fmt.Sprintf("bundle-%d.pem", len(b.variables)), content)
}

var privateKey = regexp.MustCompile(`(?s)-----BEGIN [A-Z ]*PRIVATE KEY-----.*?-----END [A-Z ]*PRIVATE KEY-----`)

// readCertificates reads a file, or every file of a folder. It returns nil if there is nothing to read.
// It leaves out private keys, since other users can read the bundles.
func readCertificates(path string) (all []byte) {
	if content, err := os.ReadFile(path); err == nil && len(content) > 0 {
		return privateKey.ReplaceAll(content, nil)
	}
	entries, _ := os.ReadDir(path)
	for _, entry := range entries {
		content, _ := os.ReadFile(filepath.Join(path, entry.Name()))
		for _, der := range decodeCertificates(content) {
			all = append(all, encodeCertificate(der)...)
		}
	}
	return all
}

// listWindowsRoots prints each CA that the user or the machine trusts, in base64.
const listWindowsRoots = `Get-ChildItem Cert:\CurrentUser\Root, Cert:\LocalMachine\Root | ` +
	`ForEach-Object { [Convert]::ToBase64String($_.RawData) }`

// systemRoots is the CAs of the system, in PEM. Windows keeps them in no file.
func systemRoots(goos string) (roots []byte, err error) {
	if goos != "windows" {
		for _, path := range SystemBundles {
			if roots, err := os.ReadFile(path); err == nil {
				return roots, nil
			}
		}
		return nil, nil
	}
	listed, err := exec.Command("powershell", "-NoProfile", "-NonInteractive", "-Command", listWindowsRoots).Output()
	if err != nil {
		return nil, err
	}
	for line := range strings.FieldsSeq(string(listed)) {
		der, err := base64.StdEncoding.DecodeString(line)
		if err != nil {
			return nil, err
		}
		roots = append(roots, encodeCertificate(der)...)
	}
	return roots, nil
}

func encodeCertificate(der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
}

func decodeCertificates(bundle []byte) (certificates [][]byte) {
	for block, rest := pem.Decode(bundle); block != nil; block, rest = pem.Decode(rest) {
		if block.Type == "CERTIFICATE" {
			certificates = append(certificates, block.Bytes)
		}
	}
	return certificates
}

// keyFingerprint is how Chromium's --ignore-certificate-errors-spki-list names a CA.
func keyFingerprint(ca []byte) string {
	for _, der := range decodeCertificates(ca) {
		if cert, err := x509.ParseCertificate(der); err == nil {
			sum := sha256.Sum256(cert.RawSubjectPublicKeyInfo)
			return base64.StdEncoding.EncodeToString(sum[:])
		}
	}
	return ""
}
