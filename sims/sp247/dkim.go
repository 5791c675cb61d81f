package sp247

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"slices"

	"github.com/emersion/go-msgauth/dkim"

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
func (s simulator) sign(source []byte, domain, selector string) []byte {
	header, _ := mimemsg.Split(source)
	key, err := s.dkimKey()
	var signer *dkim.Signer
	if err == nil {
		signer, err = dkim.NewSigner(&dkim.SignOptions{
			Domain: address.ASCIIDomain(domain), Selector: address.ASCIIDomain(selector), Signer: key,
			HeaderKeys: slices.DeleteFunc(signedFields(), func(field string) bool {
				return !header.Has(field)
			}),
			HeaderCanonicalization: dkim.CanonicalizationRelaxed, BodyCanonicalization: dkim.CanonicalizationRelaxed,
		})
	}
	if err == nil {
		_, err = bytes.NewReader(source).WriteTo(signer)
		err = errors.Join(err, signer.Close())
	}
	if err != nil {
		return mimemsg.Header([]mimemsg.Field{{Name: "X-Mockmail-Not-Signed", Value: mimemsg.EncodeText(err.Error())}})
	}
	return []byte(signer.Signature())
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
