package control

import (
	"fmt"

	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit"
)

// tourReaders has a length that shares no factor with the number of senders, so each sender meets them all.
var tourReaders = []struct {
	mailbox string
	fate    mailbox.Action
}{
	{"customer", mailbox.Deliver}, {"open", mailbox.Open}, {"click", mailbox.Click}, {"customer", mailbox.Deliver},
	{"bounce", mailbox.Bounce}, {"open", mailbox.Open}, {"customer", mailbox.Deliver}, {"greylist", mailbox.Defer},
	{"click", mailbox.Click}, {"customer", mailbox.Deliver}, {"complaint", mailbox.Complain}, {"open", mailbox.Open},
	{"customer", mailbox.Deliver}, {"late-bounce", mailbox.Bounce}, {"unsubscribe", mailbox.Unsubscribe},
	{"customer", mailbox.Deliver}, {"stuck", mailbox.Defer},
}

// shopLetter is the wording of a mail.
type shopLetter struct{ subject, text, button, link, code string }

func everydayMail(n int) simkit.TourMail {
	order := 10400 + n
	letters := []shopLetter{
		{subject: fmt.Sprintf("We have your order %d", order), text: "Thank you. We will write again when it ships.",
			button: "See your order", link: fmt.Sprintf("orders/%d", order)},
		{subject: fmt.Sprintf("Order %d is on its way", order), text: "Your parcel should arrive within two days.",
			button: "Track the parcel", link: fmt.Sprintf("parcels/%d", order)},
		{subject: "Reset your password", text: "If you did not ask for this, you can ignore this mail.",
			button: "Choose a new password", link: fmt.Sprintf("reset?request=%d", order)},
		{subject: "Your invoice is ready", text: "It has been paid with the card that you keep with us.",
			button: "See the invoice", link: fmt.Sprintf("invoices/%d", order)},
		{subject: "Back in stock", text: "The lamp on your wish list can be ordered again.",
			button: "Have a look", link: "lamps"},
	}
	reader := tourReaders[n%len(tourReaders)]
	return letters[n%len(letters)].to(fmt.Sprintf("%s+%d@mockmail.test", reader.mailbox, n+1), reader.fate)
}

func confirmationMail() simkit.TourMail {
	mail := shopLetter{
		subject: "Confirm your address", text: "Welcome to Example Shop. One more step, and your account is ready.",
		button: "Confirm my address", link: "confirm?token=7f3a9c1e", code: "482913",
	}.to("new-customer@mockmail.test", mailbox.Deliver)
	mail.Parts = []mimemsg.Part{
		{Type: "text/plain", Name: "terms.txt", Data: []byte("You can return any order within 30 days.\n")},
	}
	return mail
}

func (l shopLetter) to(recipient string, fate mailbox.Action) simkit.TourMail {
	link := "https://shop.example.com/" + l.link
	text, code := fmt.Sprintf("%s\n\n%s: %s\n", l.text, l.button, link), ""
	if l.code != "" {
		text, code = text+"\nOr enter this verification code: "+l.code+"\n", fmt.Sprintf(codeHTML, l.code)
	}
	return simkit.TourMail{Fate: fate, Mail: mimemsg.Mail{
		From: mimemsg.Party{Name: "Example Shop", Address: "shop@" + sandbox.TourDomain},
		To:   mimemsg.Party{Address: recipient}, Subject: l.subject,
		Bodies: []mimemsg.Part{
			mimemsg.Text(text), mimemsg.HTML(fmt.Sprintf(letterHTML, l.subject, l.text, link, l.button, code)),
		},
	}}
}

const letterHTML = `<!doctype html>
<html lang="en"><head><style>@media (max-width: 599px) { .sheet { width: 100%% !important } }</style></head>
<body style="margin:0;padding:20px 0;background:#eef1f5;color:#1b2230;font:16px/1.5 Arial,sans-serif">
<table class="sheet" role="presentation" width="600" align="center" cellspacing="0" style="background:#fff">
<tr><td style="padding:18px 36px;background:#14532d;color:#fff;font-size:20px"><b>Example Shop</b></td></tr>
<tr><td style="padding:28px 36px">
<h1 style="margin:0;font-size:24px">%s</h1>
<p>%s</p>
<p><a href="%s" style="display:inline-block;padding:12px 22px;border-radius:6px;background:#15803d;color:#fff;
text-decoration:none"><b>%s</b></a></p>
%s
</td></tr>
<tr><td style="padding:16px 36px;border-top:1px solid #dde1e7;color:#5b6577;font-size:13px">
Questions? Visit our <a href="https://shop.example.com/help" style="color:#14532d">help pages</a>.</td></tr>
</table>
</body></html>
`

const codeHTML = `<p>Or enter this verification code:</p>
<p style="margin:0;padding:12px;background:#eef1f5;font:28px monospace;letter-spacing:6px;text-align:center">%s</p>`
