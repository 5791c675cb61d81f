package sp247

import (
	"bufio"
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/emersion/go-message/textproto"

	"github.com/mockmail/mockmail/internal/mail/address"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// dkimKey signs for every domain and selector. It is made when first needed.
func (s simulator) dkimKey() (crypto.Signer, error) {
	return s.State.Key("dkim_rsa.pem", func() (crypto.Signer, error) { return rsa.GenerateKey(rand.Reader, 2048) })
}

// signedFields are those that RFC 6376 advises. Signing all would take in the sender's own signatures.
func signedFields() []string {
	return []string{
		"From", "Reply-To", "Subject", "Date", "To", "Cc", "Message-ID", "In-Reply-To", "References",
		"List-Unsubscribe", "List-Unsubscribe-Post", "MIME-Version", "Content-Type", "Content-Transfer-Encoding",
	}
}

// sign returns the header that goes in front of source. If it cannot sign, that header says why.
func (ml *mail) sign(source []byte, sent time.Time) []byte {
	value, err := ml.signatureOf(source, address.ASCIIDomain(ml.bounceDomain), address.ASCIIDomain(ml.selector), sent)
	if err != nil {
		return mimemsg.Header([]mimemsg.Field{{Name: "X-Mockmail-Not-Signed", Value: mimemsg.EncodeText(err.Error())}})
	}
	return mimemsg.Header([]mimemsg.Field{{Name: "DKIM-Signature", Value: value}})
}

// signatureOf does not use go-msgauth, which can take t= only from the real clock.
func (ml *mail) signatureOf(source []byte, domain, selector string, sent time.Time) (string, error) {
	key, err := ml.dkimKey()
	if err != nil {
		return "", err
	}
	header, err := textproto.ReadHeader(bufio.NewReader(bytes.NewReader(source)))
	if err != nil {
		return "", err
	}
	_, body, _ := bytes.Cut(source, []byte("\r\n\r\n"))
	names := slices.DeleteFunc(signedFields(), func(name string) bool { return !header.Has(name) })
	tags := fmt.Sprintf("v=1; a=rsa-sha256; c=relaxed/relaxed; d=%s; s=%s; ", domain, selector)
	if ml.dated {
		tags += fmt.Sprintf("t=%d; ", sent.Unix())
	}
	tags += "h=" + strings.Join(names, ":") + "; bh=" + base64.StdEncoding.EncodeToString(bodyHash(body)) + "; b="
	signature, err := key.Sign(rand.Reader, headerHash(header, names, tags), crypto.SHA256)
	for piece := range slices.Chunk(signature, signaturePiece) {
		tags += base64.StdEncoding.EncodeToString(piece) + " "
	}
	return strings.TrimSpace(tags), err
}

// signaturePiece is how many bytes fill a line. Base64 does not pad a multiple of three.
const signaturePiece = 54

// headerHash covers the last field of each name, and then the signature's own (RFC 6376, sections 3.4.2 and 3.7).
func headerHash(header textproto.Header, names []string, tags string) []byte {
	hash := sha256.New()
	for _, name := range names {
		var last []byte
		for fields := header.FieldsByKey(name); fields.Next(); {
			last, _ = fields.Raw() // a field that was read has its bytes
		}
		_, value, _ := bytes.Cut(last, []byte(":"))
		fmt.Fprintf(hash, "%s:%s\r\n", strings.ToLower(name), bytes.TrimLeft(relax(nil, value), " "))
	}
	fmt.Fprint(hash, "dkim-signature:", tags)
	return hash.Sum(nil)
}

// bodyHash leaves out the empty lines at the end (RFC 6376, section 3.4.4).
func bodyHash(body []byte) []byte {
	hash := sha256.New()
	var relaxed []byte
	for line := range bytes.Lines(bytes.TrimRight(body, blanks)) {
		relaxed = append(relax(relaxed[:0], line), "\r\n"...)
		hash.Write(relaxed)
	}
	return hash.Sum(nil)
}

const blanks = " \t\r\n"

// relax appends text to out, with one space for each run of blanks, and none at the end.
func relax(out, text []byte) []byte {
	pending := false
	for _, c := range text {
		switch {
		case strings.IndexByte(blanks, c) >= 0:
			pending = true
		case pending:
			out, pending = append(out, ' ', c), false
		default:
			out = append(out, c)
		}
	}
	return out
}

type dkimRecord struct {
	Record string `json:"record" doc:"The TXT record at SELECTOR._domainkey.BOUNCE-DOMAIN, for any selector and domain."`
}

func (s simulator) dkimRecord(*controlapi.Call) (dkimRecord, error) {
	key, err := s.dkimKey()
	if err != nil {
		return dkimRecord{}, err
	}
	der, err := x509.MarshalPKIXPublicKey(key.Public())
	return dkimRecord{"v=DKIM1; k=rsa; p=" + base64.StdEncoding.EncodeToString(der)}, err
}
