package mail_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func sendHTML(r *rig.Rig, content string) string {
	return r.SendJSON(`{"subject":"s","fromAddress":"a@example.com","content":` + rig.Quote(content) +
		`,"recipients":[{"address":"b@example.com"}]}`)
}

func numbered(n int, item string) string { return strings.ReplaceAll(rig.Repeat(n, item), ",", "") }

func TestAPreviewThatWouldRepeatUnclosedTagsIsText(t *testing.T) {
	r := rig.Start(t, "")
	unclosed, blocks := numbered(400, "<b id=%d>"), strings.Repeat("<p>x", 2000)
	for name, content := range map[string]string{
		"many tags":           "<p>" + unclosed + blocks,
		"a long attribute":    `<p><b title="` + strings.Repeat("x", 50_000) + `">` + blocks,
		"many attributes":     "<p><b" + numbered(2000, " a%d") + ">" + blocks,
		"ignored end tags":    "<div>" + numbered(400, "<b id=%d><table></b></table>") + "</div>" + blocks,
		"within noscript":     "<body><noscript><p>" + unclosed + blocks,
		"behind an svg style": "<svg><style><p>" + unclosed + blocks,
		"behind CDATA":        "<svg><![CDATA[><!--]]><p>" + unclosed + blocks,
		"merged bodies":       numbered(5000, "<body a%d>"),
	} {
		page := r.Get("/messages/" + sendHTML(r, content) + "/preview").Body
		if !strings.HasPrefix(page, "<pre") {
			t.Errorf("%s: %d bytes of HTML made a page of %d", name, len(content), len(page))
		}
	}
}

func TestAPreviewOfALongSloppyMailIsAPage(t *testing.T) {
	r := rig.Start(t, "")
	row := `<tr><td><font face="Arial"><p>1 < 2<br><a href="https://example.org/%d"><b>x</b></a></td></tr>`
	page := r.Get("/messages/" + sendHTML(r, `<svg><style>a{}</style><path d="M0 0"/></svg>`+
		"<!--[if mso]><b><![endif]--><table>"+numbered(2000, row)+"</table><p><i>a<p>b") + "/preview").Body
	rig.Contains(t, page, "<p><i>a</i></p><p><i>b")
}

func TestLinksPastTheTrackingBoundAreAFinding(t *testing.T) {
	// So long a base URL leaves room for about 2,000 links.
	base := "http://localhost/" + strings.Repeat("x", 8000)
	r := rig.Start(t, "", func(o *mockmail.Options) { o.PublicURL = base })
	const link = "<a href=\"https://example.org/kept\">\r\n"
	byLink := func(source string) string {
		return r.Queue("a@example.org", `"data":`+rig.Quote(source), `"customParameters":{"baseLinkUrl":"`+base+`"}`)
	}
	senders := []func(links int) string{
		func(n int) string { return sendHTML(r, strings.Repeat(link, n)) },
		func(n int) string { return byLink("Subject: s\r\n\r\n" + strings.Repeat(link, n)) },
		func(n int) string {
			return byLink(htmlPart(`<img src="https://example.org/a.png">` + strings.Repeat(link, n)))
		},
	}
	for _, send := range senders {
		send(2000)
	}
	r.NoFindings()
	for _, send := range senders {
		id := send(2100)
		kept := strings.Count(strings.ReplaceAll(r.Source(id), "=\r\n", ""), "example.org/kept")
		r.Get("/findings?limit=1").Has(fmt.Sprintf(
			`{"items":[{"code":"over-limit","message_id":%q,"message":"~the last %d links .* 16 MiB .*"}]}`, id, kept))
	}
}
