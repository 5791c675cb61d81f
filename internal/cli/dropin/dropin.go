// Package dropin works out the environment in which an unmodified program
// reaches mockmail under the vendors' real names, with certificate checks on.
//
// Clients that heed the proxy variables need only those. For the others, the
// folder hooks has a small program per runtime that steers its sockets.
package dropin

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mockmail/mockmail/internal/base/statedir"
	"github.com/mockmail/mockmail/internal/base/wire"
)

// ErrNotWritten is in the error of an Environment whose folder is at fault.
var ErrNotWritten = errors.New("cannot write the files that the settings name")

// privateFolder is the part of a client's folder that only its owner can enter, for the files that can hold a
// proxy's password. Other users can read the rest, since a program may become one of them.
const privateFolder = "private"

// Variable is one setting.
type Variable struct{ Name, Value string }

// Setup is what an environment is made from.
type Setup struct {
	Server
	Own        Settings
	PHP        func() PHPSettings // from Own.AskPHP, if that has been called already
	Relay      string             // the URL of a Relay, if there is one
	Isolated   bool               // the network itself leads to mockmail, so only trust is left to settle
	HookPlaces []string           // folders that could keep the hooks after the client's folder is gone, the best first
	Warnings   io.Writer          // for Environment to name a hook that it leaves out; may be nil
}

// Environment returns the settings for a program, and writes the files that they name into a new folder under parent.
func (s Setup) Environment(parent string) ([]Variable, error) {
	b, err := s.build(parent)
	if err != nil {
		return nil, err
	}
	if b.ownPHP.obstacle() != "" && s.Warnings != nil {
		fmt.Fprintln(s.Warnings, "mockmail: warning:", withoutPHPHook("php.ini", b.ownPHP.obstacle()))
	}
	return b.variables, nil
}

func (s Setup) build(parent string) (*builder, error) {
	name := fmt.Sprintf("client-%.6x",
		sha256.Sum256(fmt.Appendf(nil, "%s %s %v %q", s.CA, s.URL, s.Routes(), s.Own.used())))
	dir, err := filepath.Abs(filepath.Join(parent, name))
	if err != nil {
		return nil, err
	}
	if !fitsSearchPath(dir) {
		return nil, fmt.Errorf("the folder %q cannot stand in a search path such as PYTHONPATH; choose another", parent)
	}
	if s.PHP == nil {
		s.PHP = s.Own.AskPHP()
	}
	b := &builder{Setup: s, dir: dir, files: map[string][]byte{}, ownPHP: s.PHP()}
	if err := b.installHooks(filepath.Dir(dir)); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotWritten, err)
	}
	b.describeServer()
	if err := errors.Join(b.trust(), b.java()); err != nil {
		return nil, err
	}
	b.proxy()
	b.runtimes()
	b.file(steeringFile, b.steering(false))
	b.privateFile(steeringFile, b.steering(true))
	b.privateFile(recordFile, wire.JSON(b.record()))
	if err := b.write(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotWritten, err)
	}
	return b, nil
}

func fitsSearchPath(dir string) bool {
	return !strings.ContainsAny(dir, string(os.PathListSeparator)+"\t\r\n")
}

// builder gathers variables, and the files of the folder that they point into.
type builder struct {
	Setup
	dir         string
	hookDir     string
	roots       []byte // the CAs that a client trusts if nothing else is said
	ownPHP      PHPSettings
	javaOptions string // ours alone
	variables   []Variable
	files       map[string][]byte
}

func (b *builder) set(name, value string) { b.variables = append(b.variables, Variable{name, value}) }

// file adds one to the folder, and returns its path. Every user can read it.
func (b *builder) file(name string, content []byte) string {
	b.files[name] = content
	return filepath.Join(b.dir, name)
}

func (b *builder) privateFile(name string, content []byte) string {
	return b.file(filepath.Join(privateFolder, name), content)
}

func (b *builder) write() error {
	if err := os.MkdirAll(filepath.Join(b.dir, privateFolder), 0o700); err != nil {
		return err
	}
	for name, content := range b.files {
		if err := statedir.WriteFile(filepath.Join(b.dir, name), content); err != nil {
			return err
		}
	}
	return os.Chmod(b.dir, 0o755)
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
	b.set(hookFolderVariable, b.hookDir)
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
