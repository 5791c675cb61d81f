package mimemsg

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/emersion/go-message/textproto"

	"github.com/mockmail/mockmail/internal/mail/address"
)

// The later parts of a bounce. Each has a twin for what is not ASCII (RFC 6533).
const (
	statusType        = "message/delivery-status"
	globalStatusType  = "message/global-delivery-status"
	headersType       = "text/rfc822-headers"
	globalHeadersType = "message/global-headers"
)

// Failure is why a mail was not delivered, and who says so.
type Failure struct {
	Reporter string // a domain; the recipient's if empty
	Status   string // such as 5.1.1
	Reply    string // of the recipient's server, if there was one
	Text     string // for people
}

// Bounce is a delivery status notification (RFC 3464).
func (o Original) Bounce(f Failure) Mail {
	_, domain := address.Split(o.Recipient)
	domain = address.ASCIIDomain(cmp.Or(f.Reporter, domain))
	m := o.automatic("Undeliverable: ",
		fmt.Sprintf("Your mail to %s could not be delivered.\n\n%s\n", o.Recipient, f.Text))
	m.From, m.Report = Party{"Mail Delivery System", "mailer-daemon@" + domain}, "delivery-status"

	addressType := "rfc822"
	if !address.IsASCII(o.Recipient) {
		addressType = "utf-8"
	}
	outcome := []Field{
		{"Final-Recipient", addressType + "; " + o.Recipient}, {"Action", "failed"}, {"Status", f.Status},
	}
	if f.Reply != "" {
		outcome = append(outcome, Field{"Diagnostic-Code", "smtp; " + f.Reply})
	}
	report := Part{Type: statusType,
		Data: slices.Concat(Header([]Field{{"Reporting-MTA", "dns; mx." + domain}}), []byte("\r\n"), Header(outcome))}
	if !isASCII(report.Data) {
		report.Type = globalStatusType
	}
	m.Parts = []Part{report}
	if len(o.Header) > 0 {
		returned := Part{Type: headersType, Data: o.Header}
		if !isASCII(o.Header) && utf8.Valid(o.Header) && fitsLines(o.Header) {
			returned.Type = globalHeadersType
		}
		m.Parts = append(m.Parts, returned)
	}
	return m
}

func isEightBit(media string) bool { return media == globalStatusType || media == globalHeadersType }

// isClean reports text that needs no transfer encoding.
func isClean(text []byte) bool { return isASCII(text) && fitsLines(text) }

func fitsLines(text []byte) bool {
	var flaws Flaws
	flaws.checkLines(text)
	return flaws == nil && !bytes.ContainsRune(text, 0)
}

// HeaderOf is the header lines of a message.
func HeaderOf(source []byte) []byte {
	var out bytes.Buffer
	header, _ := Split(source)
	_ = textproto.WriteHeader(&out, header) // it is written as it was read, into memory
	return bytes.TrimSuffix(out.Bytes(), []byte("\r\n"))
}
