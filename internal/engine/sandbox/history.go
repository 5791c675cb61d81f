package sandbox

import (
	"fmt"
	"html"
	"iter"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/ids"
)

// PastMail is one invented message of an account's history. Every address and
// link in it is at a domain reserved for examples and tests.
type PastMail struct {
	At       time.Time
	FromName string
	From     string
	ToName   string
	To       string
	Subject  string
	HTML     string
	Text     string
	Ref      string // the sender's own id for it: letters and digits
}

// fate is how often, in a hundred, mail goes to a built-in mailbox, and how old
// it must be for that story to have ended.
type fate struct {
	mailbox string
	share   int
	takes   time.Duration
}

func fates() []fate {
	return []fate{
		{"open", 12, time.Minute}, {"click", 6, time.Minute}, {"bounce", 4, time.Minute},
		{"late-bounce", 2, time.Minute}, {"full", 2, time.Minute}, {"blocked", 1, time.Minute},
		{"complaint", 1, time.Minute}, {"greylist", 3, 6 * time.Minute}, {"stuck", 1, 49 * time.Hour},
	}
}

// inventHistory yields count mails, oldest first, spread over the period that ends at now.
func inventHistory(fake ids.Stream, count int, over time.Duration, now time.Time) iter.Seq[PastMail] {
	return func(yield func(PastMail) bool) {
		span := over - min(over/2, 2*time.Second) // leaves the newest time to be delivered
		slot := float64(span) / float64(count)
		for i := range count {
			age := over - time.Duration((float64(i)+fake.Rand.Float64())*slot)
			if !yield(inventMail(fake, now.Add(-age), age)) {
				return
			}
		}
	}
}

func inventMail(fake ids.Stream, at time.Time, age time.Duration) PastMail {
	first, last, ref := fake.FirstName(), fake.LastName(), strings.ToUpper(fake.Hex(6))
	subject := fmt.Sprintf(fake.RandomString([]string{
		"Your order %s has shipped", "Receipt for order %s", "Invoice %s is ready",
		"Booking %s is confirmed", "We have answered ticket %s", "Your parcel %s arrives today",
	}), fake.Numerify("######"))
	link := "https://shop.example.com/status/" + ref
	item := fake.ProductName()
	return PastMail{
		At: at, FromName: "Example Shop", From: "orders@example.com",
		ToName: first + " " + last, To: inventRecipient(fake, first+"."+last, age),
		Subject: subject, Ref: ref,
		Text: fmt.Sprintf("Hello %s,\n\n%s: %s.\n\n%s\n", first, subject, item, link),
		HTML: fmt.Sprintf(
			`<html><body><p>Hello %s,</p><p>%s: %s.</p><p><a href="%s">See the details</a></p></body></html>`,
			html.EscapeString(first), subject, html.EscapeString(item), link),
	}
}

// inventRecipient gives a mail its fate through its address, so that every vendor agrees about it.
func inventRecipient(fake ids.Stream, name string, age time.Duration) string {
	name = strings.Map(func(r rune) rune {
		if r == '.' || 'a' <= r && r <= 'z' {
			return r
		}
		return -1
	}, strings.ToLower(name))
	draw := fake.Rand.Intn(100)
	for _, f := range fates() {
		draw -= f.share
		if draw < 0 && age >= f.takes {
			return f.mailbox + "+" + name + "@mockmail.test"
		} else if draw < 0 {
			break
		}
	}
	return name + "@" + fake.RandomString([]string{"example.com", "example.net", "example.org"})
}
