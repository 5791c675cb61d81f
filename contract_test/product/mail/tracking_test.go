package mail_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func tracked(r *rig.Rig, to, source string) rig.Reply {
	return r.Message(r.Queue(to, `"data":`+rig.Quote(source), `"customParameters":{"baseLinkUrl":"`+r.URL+`"}`))
}

func TestALinkInPlainTextEndsWhereTheSentenceGoesOn(t *testing.T) {
	r := rig.Start(t, "")
	// Each link stands between « and ».
	for _, marked := range []string{
		"«https://example.org/ok»。謝謝", "請點«https://example.org/ok»完成或«https://example.org/p»，好",
		"「«https://example.org/?a=1»」", "«https://example.org/ok»,謝謝", "«https://example.org/a»\u00a0b",
		"“«https://example.org/a»”", "«https://example.org/a»—or", "«https://example.org/a»🎉",
		"«https://ja.example.org/wiki/東京タワー2号»", "«https://例子.example/?q=你好»", "«https://example.org/Grüße».",
		"«https://example.org/2024年報告.pdf»", "«https://example.org/?q=a東京&token=1»", "«https://example.org/ハリー・ポッター»",
		"«https://example.org/a»・次", "(«https://example.org/a_(b)»)",
		"«https://example.org/a»(see", "«https://example.org/?a[]=1»!",
		"[«https://example.org/a»](«https://example.org/b»)", "*«HTTPS://example.org/a_»*", "<«http://[::1]/»>",
	} {
		text := strings.NewReplacer("«", "", "»", "").Replace(marked)
		got := tracked(r, "a@example.org", "Content-Type: text/plain; charset=utf-8\r\n\r\n"+text)
		links := rig.Matches("«(.*?)»", map[string]string{"": marked})
		rig.Equal(t, got.At("link_targets"), fmt.Sprint(links))
		for i, link := range links {
			marked = strings.Replace(marked, "«"+link+"»", got.At(fmt.Sprint("links.", i)), 1)
		}
		rig.Equal(t, got.At("text"), marked)
	}
}

func TestLinkTracksEveryBodyThatIsShown(t *testing.T) {
	r := rig.Start(t, "")
	got := tracked(r, "a@example.org", multipart("mixed", htmlPart(`<a href="https://example.org/0">`), pdf,
		encoded("text/html; charset=big5", "<a href='https://example.org/1'>\xa4\xa4\r\n--mixed\r\n"),
		"\r\nhttps://example.org/2"))
	for i := range 3 {
		rig.Equal(t, r.Do("GET", got.At(fmt.Sprint("links.", i)), "").OK(302).Header.Get("Location"),
			fmt.Sprint("https://example.org/", i))
	}
	rig.Equal(t, strings.Count(got.At("html"), "open.gif"), 1)
	rig.Contains(t, got.At("html"), "中\r\n--mixed\r\n")
	source := r.Source(got.At("id"))
	rig.Contains(t, source, pdf)
	rig.Equal(t, rig.ReadMail(t, source).Structure, "mixed(text/html application/pdf text/html text/plain)")
}

func TestLinkRewritesImagesAndFetchingOneIsAnOpen(t *testing.T) {
	r := rig.Start(t, "")
	got := tracked(r, "a@example.org", htmlPart(`<img src="cid:a"><a href="https://example.org/to">`+
		`<IMG SRC='https://example.org/0.png?a=1&amp;b=2'></a><table background="http://example.org/1.png">`))
	rig.Contains(t, got.At("html"), `<img src="cid:a">`)
	got.Has(`{"link_targets":["https://example.org/to"]}`)
	images := rig.Matches(`"(http[^"]*image-\d)"`, map[string]string{"": got.At("html")})
	rig.Equal(t, len(images), 2)
	rig.Equal(t, r.Do("GET", images[0], "").OK(302).Header.Get("Location"), "https://example.org/0.png?a=1&b=2")
	r.LinkStatus("a@example.org").Has(`{"resultCode":4001}`)
	rig.Equal(t, r.Do("GET", images[1], "").OK(302).Header.Get("Location"), "http://example.org/1.png")
	r.Do("GET", strings.Replace(images[1], "image-1", "image-2", 1), "").OK(404)

	// Surenotify's document speaks of links alone.
	id := r.SendJSON(strings.Replace(rig.BobsMail, "Hello", "<img src='https://example.org/0.png'>", 1))
	rig.Contains(t, r.Message(id).At("html"), "<img src='https://example.org/0.png'>")
}

func TestLinkWarnsOfReactionsToAMailThatItCannotTrack(t *testing.T) {
	r := rig.Start(t, "")
	const warnings = "/findings?severity=warning&code=sp247-not-tracked"
	tracked(r, "click@mockmail.test", htmlPart(`<a href="https://example.org/">`))
	r.Queue("unread@example.org")
	r.Advance("1h")
	r.Get(warnings).Has(`{"total":0}`)

	id := r.Queue("click+untracked@mockmail.test")
	r.Advance("1h")
	r.LinkStatus("click+untracked@mockmail.test").Has(`{"resultCode":4000}`)
	r.Get(warnings).Has(`{"items":[{"message_id":"` + id + `","message":"~.*baseLinkUrl.*"}]}`)
	r.NoFindings()
}
