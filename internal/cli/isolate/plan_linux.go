package isolate

import (
	"cmp"
	"crypto/sha1"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/binary"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/base/wire"
	"github.com/mockmail/mockmail/internal/cli/dropin"
)

// plan is what the keeper has to do.
type plan struct {
	Mounts    []mount      `json:"mounts"`
	Addresses []netip.Addr `json:"addresses"`
}

// mount lays a file or folder of ours over the system's, for the inside alone.
type mount struct {
	Ours string `json:"ours"`
	Over string `json:"over"`
}

// planner keeps its first error.
type planner struct {
	plan
	dir string
	err error
}

// writePlan makes the files that the inside sees, and returns the path of the plan that lists them.
func (s Spec) writePlan(inside layout) (string, error) {
	dir, err := os.MkdirTemp(s.Dir, "inside-") // an earlier command may have left a program that still reads its files
	if err != nil {
		return "", err
	}
	p := &planner{plan: plan{Addresses: inside.addresses}, dir: dir}
	p.names(inside.names)
	p.trust(s.CA)
	p.copyFolder("/etc/ssh/ssh_config.d") // ssh refuses root's files there, which inside look like nobody's
	path := filepath.Join(dir, "plan.json")
	return path, cmp.Or(p.err, os.WriteFile(path, wire.JSON(p.plan), 0o600))
}

func (p *planner) note(err error) { p.err = cmp.Or(p.err, err) }

// add returns the path for what is to lie over a path of the system's.
func (p *planner) add(over string) string {
	ours := filepath.Join(p.dir, strconv.Itoa(len(p.Mounts)))
	p.Mounts = append(p.Mounts, mount{ours, over})
	return ours
}

// edit replaces a file by what change makes of its content, if the system has that file.
func (p *planner) edit(path string, change func(old []byte) []byte) {
	path, _ = filepath.EvalSymlinks(path)
	old, err := os.ReadFile(path)
	if err == nil && !slices.ContainsFunc(p.Mounts, func(m mount) bool { return m.Over == path }) {
		p.note(writeForAll(p.add(path), change(old)))
	}
}

// copyFolder replaces a folder by a copy of what can be read of it. It returns the copy, or "" if there is no folder.
func (p *planner) copyFolder(path string) string {
	path, _ = filepath.EvalSymlinks(path)
	if _, err := os.ReadDir(path); err != nil {
		return ""
	}
	ours := p.add(path)
	p.note(filepath.WalkDir(path, func(from string, entry fs.DirEntry, _ error) error {
		to := ours + strings.TrimPrefix(from, path)
		if entry.IsDir() {
			return errors.Join(os.MkdirAll(to, 0o755), os.Chmod(to, 0o755))
		}
		if target, err := os.Readlink(from); err == nil {
			return os.Symlink(target, to)
		}
		if content, err := os.ReadFile(from); err == nil {
			return writeForAll(to, content)
		}
		return nil
	}))
	return ours
}

// writeForAll writes a file that a program can still read as another user, whatever the umask.
func writeForAll(path string, content []byte) error {
	return errors.Join(os.WriteFile(path, content, 0o644), os.Chmod(path, 0o644))
}

var hostsSources = regexp.MustCompile(`(?m)^\s*hosts:.*$`)

// names leaves only /etc/hosts and our DNS, since a resolver outside would give the vendors' real addresses.
func (p *planner) names(entries []hostEntry) {
	if _, err := os.Stat("/etc/hosts"); err != nil {
		p.note(fmt.Errorf("the vendors' names need /etc/hosts: %w", err))
	}
	p.edit("/etc/hosts", func(old []byte) []byte { return hostsFile(entries, string(old)) })
	p.edit("/etc/nsswitch.conf", func(old []byte) []byte {
		return hostsSources.ReplaceAll(old, []byte("hosts: files dns"))
	})
	p.edit("/etc/resolv.conf", func([]byte) []byte { return []byte("nameserver 127.0.0.1\n") })
	if _, err := os.Stat("/var/run/nscd/socket"); err == nil {
		p.note(os.WriteFile(p.add("/var/run/nscd/socket"), nil, 0o644))
	}
}

// hostsFile has the entries, this machine's names, and the system's lines less the names that are ours.
func hostsFile(entries []hostEntry, system string) (file []byte) {
	entries = append(slices.Clone(entries), hostEntry{"localhost", loopback},
		hostEntry{"localhost", netip.IPv6Loopback()})
	isOurs := func(name string) bool {
		return slices.ContainsFunc(entries, func(e hostEntry) bool { return strings.EqualFold(e.name, name) })
	}
	if own, err := os.Hostname(); err == nil && !isOurs(own) {
		entries = append(entries, hostEntry{own, loopback})
	}
	for _, e := range entries {
		file = fmt.Appendf(file, "%s %s\n", e.ip, e.name)
	}
	for line := range strings.Lines(system) {
		line, _, _ = strings.Cut(line, "#")
		if fields := slices.DeleteFunc(strings.Fields(line), isOurs); len(fields) > 1 {
			file = fmt.Appendln(file, strings.Join(fields, " "))
		}
	}
	return file
}

// trust puts the CA wherever a client looks that has no variable: OpenSSL's folder, the bundles, and Java's stores.
func (p *planner) trust(ca []byte) {
	if folder := p.copyFolder("/etc/ssl/certs"); folder != "" {
		name, err := openSSLName(ca)
		p.note(err)
		_ = os.Remove(filepath.Join(folder, name)) // it may be a link, and nothing is written through one
		p.note(writeForAll(filepath.Join(folder, name), ca))
	}
	bundle := ca
	for _, path := range dropin.SystemBundles {
		p.edit(path, func(old []byte) []byte {
			bundle = slices.Concat(ca, old)
			return bundle
		})
	}
	store, err := dropin.TrustStore(bundle)
	p.note(err)
	for _, path := range javaStores() {
		p.edit(path, func([]byte) []byte { return store })
	}
}

func javaStores() []string {
	stores := []string{"/etc/ssl/certs/java/cacerts", "/etc/pki/java/cacerts"}
	java, _ := exec.LookPath("java")
	java, _ = filepath.EvalSymlinks(java)
	for _, home := range []string{os.Getenv("JAVA_HOME"), filepath.Dir(filepath.Dir(java))} {
		if filepath.IsAbs(home) {
			stores = append(stores, home+"/lib/security/cacerts", home+"/jre/lib/security/cacerts")
		}
	}
	return stores
}

// openSSLName is the name by which OpenSSL finds a CA in a folder: a hash of its subject's parts, in lower case.
func openSSLName(ca []byte) (string, error) {
	block, _ := pem.Decode(ca)
	cert, err := x509.ParseCertificate(block.Bytes)
	if err != nil {
		return "", err
	}
	var subject pkix.RDNSequence
	if _, err := asn1.Unmarshal(cert.RawSubject, &subject); err != nil {
		return "", err
	}
	hash := sha1.New()
	for _, set := range subject {
		for i, part := range set {
			text := strings.ToLower(strings.Join(strings.Fields(fmt.Sprint(part.Value)), " "))
			set[i].Value = asn1.RawValue{Tag: asn1.TagUTF8String, Bytes: []byte(text)}
		}
		der, err := asn1.Marshal(set)
		if err != nil {
			return "", err
		}
		hash.Write(der)
	}
	return fmt.Sprintf("%08x.0", binary.LittleEndian.Uint32(hash.Sum(nil))), nil
}
