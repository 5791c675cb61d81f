package sp247

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"errors"

	"github.com/emersion/go-msgauth/dkim"

	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

// dkimKey signs for every domain and selector. It is made when first needed.
func (s simulator) dkimKey() (crypto.Signer, error) {
	return s.State.Key("dkim_rsa.pem", func() (crypto.Signer, error) { return rsa.GenerateKey(rand.Reader, 2048) })
}

// sign returns the header that goes in front of source. If it cannot sign, that header says why.
func (s simulator) sign(source []byte, domain, selector string) []byte {
	key, err := s.dkimKey()
	var signer *dkim.Signer
	if err == nil {
		signer, err = dkim.NewSigner(&dkim.SignOptions{
			Domain: domain, Selector: selector, Signer: key,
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
