package dropin

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pavlo-v-chernykh/keystore-go/v4"
	"software.sslmate.com/src/go-pkcs12"
)

const (
	javaVariable       = "JAVA_TOOL_OPTIONS"
	secondJavaVariable = "JDK_JAVA_OPTIONS" // of Java 9 and later
)

// storePassword is Java's usual one. A trust store holds no secret.
const storePassword = "changeit"

// java sets the proxy and a trust store. Of two options with one name, the later wins.
func (b *builder) java() error {
	own := b.Own.get(javaVariable)
	trusted, err := b.javaRoots(own)
	if err != nil {
		return err
	}
	store, err := TrustStore(slices.Concat(b.CA, trusted))
	if err != nil {
		return err
	}
	var options []string
	if !b.Isolated {
		host, port, _ := net.SplitHostPort(b.Addresses["http"])
		options = []string{
			"-Dhttps.proxyHost=" + host, "-Dhttps.proxyPort=" + port,
			"-Dhttp.proxyHost=" + host, "-Dhttp.proxyPort=" + port,
			"-Dhttp.nonProxyHosts=" + quoteForJava(strings.Join(b.nonProxyHosts(own), "|")),
		}
	} else if strings.Contains(own, ".proxyHost=") {
		options = []string{"-Dhttps.proxyHost=", "-Dhttp.proxyHost="}
	}
	options = append(options, "-Djavax.net.ssl.trustStore="+quoteForJava(b.file("truststore.jks", store)),
		"-Djavax.net.ssl.trustStorePassword="+storePassword)
	b.javaOptions = strings.Join(options, " ")
	b.set(javaVariable, strings.TrimSpace(own+" "+b.javaOptions))
	return nil
}

func quoteForJava(text string) string {
	if !strings.ContainsAny(text, " \t\"'") {
		return text
	}
	return `"` + strings.ReplaceAll(text, `"`, `"'"'"`) + `"`
}

var (
	javaWord   = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|[^\s"'])+`)
	javaQuoted = regexp.MustCompile(`"([^"]*)"|'([^']*)'`)
)

// property is the value that some options give a system property.
func property(options, name string) (value string) {
	for _, word := range javaWord.FindAllString(options, -1) {
		if given, found := strings.CutPrefix(javaQuoted.ReplaceAllString(word, "$1$2"), "-D"+name+"="); found {
			value = given
		}
	}
	return value
}

// nonProxyHosts writes NO_PROXY in Java's patterns, which know only a * at either end.
func (b *builder) nonProxyHosts(ownOptions string) (patterns []string) {
	for _, entry := range b.bypass() {
		host := strings.Trim(withoutPort(entry), "[]")
		network, notNetwork := netip.ParsePrefix(host)
		ip, notIP := netip.ParseAddr(host)
		switch {
		case notNetwork == nil:
			patterns = append(patterns, networkPatterns(network.Masked())...)
		case notIP != nil:
			domain := strings.TrimLeft(host, "*.")
			patterns = append(patterns, domain, "*."+domain)
		case ip.Is6():
			patterns = append(patterns, "["+host+"]")
		default:
			patterns = append(patterns, host)
		}
	}
	for pattern := range strings.SplitSeq(property(ownOptions, "http.nonProxyHosts"), "|") {
		start, open := strings.CutSuffix(strings.ToLower(pattern), "*")
		startsVendor := open && slices.ContainsFunc(b.Hosts(), func(host string) bool {
			return strings.Contains(host, strings.TrimPrefix(start, "*"))
		})
		if !b.coversVendor(pattern) && !startsVendor {
			patterns = append(patterns, pattern)
		}
	}
	return patterns
}

// networkPatterns covers a network with patterns that end at a byte, such as 172.16.* to 172.31.*.
// Of IPv6 it covers those that end in the first group, such as fc00::/7, since the rest can be spelt in many ways.
func networkPatterns(network netip.Prefix) (patterns []string) {
	bits, start := network.Bits(), network.Addr().AsSlice()
	whole := max(1, (bits+7)/8) // bytes
	if network.Addr().Is6() && (whole > 2 || start[0] < 0x10) {
		return []string{"[" + network.Addr().String() + "]"}
	}
	for range 1 << (8*whole - bits) {
		switch {
		case network.Addr().Is6():
			patterns = append(patterns, fmt.Sprintf("[%x*", start[:whole]))
		case whole == len(start):
			patterns = append(patterns, net.IP(start).String())
		default:
			patterns = append(patterns, strings.Join(strings.Split(net.IP(start).String(), ".")[:whole], ".")+".*")
		}
		start[whole-1]++
	}
	return patterns
}

// javaRoots is the CAs of the trust store that the user's options name, or else the usual ones.
func (b *builder) javaRoots(ownOptions string) ([]byte, error) {
	content, err := os.ReadFile(property(ownOptions, "javax.net.ssl.trustStore"))
	if err != nil {
		return b.roots, nil //nolint:nilerr // Java passes over a missing store too
	}
	password := property(ownOptions, "javax.net.ssl.trustStorePassword")
	for _, password := range []string{password, storePassword} {
		if roots := readTrustStore(content, password); roots != nil {
			return roots, nil
		}
	}
	return nil, errors.New("cannot add to the trust store in JAVA_TOOL_OPTIONS: " +
		"it must be JKS or PKCS #12, with its password in javax.net.ssl.trustStorePassword")
}

func readTrustStore(content []byte, password string) (roots []byte) {
	certificates, _ := pkcs12.DecodeTrustStore(content, password)
	for _, cert := range certificates {
		roots = append(roots, encodeCertificate(cert.Raw)...)
	}
	if store := keystore.New(); store.Load(bytes.NewReader(content), []byte(password)) == nil {
		for _, alias := range store.Aliases() {
			if entry, err := store.GetTrustedCertificateEntry(alias); err == nil {
				roots = append(roots, encodeCertificate(entry.Certificate.Content)...)
			}
		}
	}
	return roots
}

// TrustStore is a bundle as JKS, which every Java reads, and without a password.
func TrustStore(bundle []byte) ([]byte, error) {
	store := keystore.New()
	for i, der := range decodeCertificates(bundle) {
		entry := keystore.TrustedCertificateEntry{
			CreationTime: time.Unix(0, 0), Certificate: keystore.Certificate{Type: "X.509", Content: der},
		}
		if err := store.SetTrustedCertificateEntry(strconv.Itoa(i), entry); err != nil {
			return nil, err
		}
	}
	var out bytes.Buffer
	err := store.Store(&out, []byte(storePassword))
	return out.Bytes(), err
}
