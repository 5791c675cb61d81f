// Package dropin works out the environment in which an unmodified program
// reaches mockmail under the vendors' real names, with certificate checks on.
//
// Clients that heed the proxy variables need only those. For the others, the
// folder hooks has a small program per runtime that steers its sockets.
package dropin

import (
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/base/wire"
)

//go:embed hooks/*.*
var hooks embed.FS

// ErrNotWritten is in the error of an Environment whose folder is at fault.
var ErrNotWritten = errors.New("cannot write the files that the settings name")

// Variable is one setting.
type Variable struct{ Name, Value string }

// Setup is what an environment is made from.
type Setup struct {
	Server
	Own      Settings
	Relay    string // the URL of a Relay, if there is one
	Isolated bool   // the network itself leads to mockmail, so only trust is left to settle
}

// Environment returns the settings for a program, and writes the files that they name into a new folder under parent.
func (s Setup) Environment(parent string) ([]Variable, error) {
	name := fmt.Sprintf("client-%.6x",
		sha256.Sum256(fmt.Appendf(nil, "%s %s %v %q", s.CA, s.URL, s.Routes(), s.Own.used())))
	dir, err := filepath.Abs(filepath.Join(parent, name))
	if err != nil {
		return nil, err
	}
	if strings.ContainsAny(dir, string(os.PathListSeparator)+"\r\n") {
		return nil, fmt.Errorf("the folder %q cannot stand in a search path such as PYTHONPATH; choose another", parent)
	}
	b := &builder{Setup: s, dir: dir, files: map[string][]byte{}}
	b.describeServer()
	if err := errors.Join(b.trust(), b.java()); err != nil {
		return nil, err
	}
	b.proxy()
	b.runtimes()
	b.files[recordFile] = wire.JSON(b.record())
	if err := b.write(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotWritten, err)
	}
	return b.variables, nil
}

// builder gathers variables, and the files of the folder that they point into.
type builder struct {
	Setup
	dir       string
	roots     []byte // the CAs that a client trusts if nothing else is said
	variables []Variable
	files     map[string][]byte
}

func (b *builder) set(name, value string) { b.variables = append(b.variables, Variable{name, value}) }

// file adds one to the folder, and returns its path.
func (b *builder) file(name string, content []byte) string {
	b.files[name] = content
	return filepath.Join(b.dir, name)
}

// write keeps the folder from other users, since the files can hold a proxy's password.
func (b *builder) write() error {
	if err := os.MkdirAll(b.dir, 0o700); err != nil {
		return err
	}
	for name, content := range b.files {
		if err := statedir.WriteFile(filepath.Join(b.dir, name), content); err != nil {
			return err
		}
	}
	return nil
}

// describeServer sets mockmail's own variables, for a program or a test that knows of it.
func (b *builder) describeServer() {
	b.set("MOCKMAIL_URL", b.URL.String())
	b.set("MOCKMAIL_HTTPS_URL", b.HTTPSURL)
	for _, protocol := range []string{"sftp", "smtp", "smtps"} {
		if addr := b.Addresses[protocol]; addr != "" {
			b.set(strings.ToUpper("MOCKMAIL_"+protocol+"_ADDR"), addr)
		}
	}
	b.set("MOCKMAIL_CA_FILE", b.file("ca.pem", b.CA))
	b.set("MOCKMAIL_CA_SPKI", keyFingerprint(b.CA))
	b.set("MOCKMAIL_VENDOR_HOSTS", strings.Join(b.Hosts(), ","))
	b.set("MOCKMAIL_RESOLVER_RULES", b.resolverRules())
	b.set(folderVariable, b.dir)
	if b.Token != "" {
		b.set("MOCKMAIL_TOKEN", b.Token)
	}
	for _, v := range b.Vendors {
		fields := wire.Texts(b.Credentials[v.Name])
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			b.set(strings.ToUpper("MOCKMAIL_"+v.Name+"_"+name), fields[name])
		}
	}
}
