package limits_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func mailTo(recipients int, content string) string {
	return `{"subject":"s","fromAddress":"a@example.com","content":` + rig.Quote(content) +
		`,"recipients":[` + rig.Repeat(recipients, `{"address":"r%d@example.com"}`) + `]}`
}

func TestALargeListOfEventsIsWhole(t *testing.T) {
	r := rig.Start(t, "")
	content := strings.Repeat("x", 400_000)
	r.Surenotify("POST", "/v1/messages", mailTo(50, content)).OK(200)
	var got struct {
		Logs []struct {
			Mail struct{ Content, Recipient string }
		}
	}
	rig.NoError(t, json.Unmarshal([]byte(rig.Must(r.Try("GET", "/v1/events", "", "x-api-key", "test-key")).Body), &got))
	rig.Equal(t, len(got.Logs), 50)
	for i, entry := range got.Logs {
		rig.Equal(t, entry.Mail.Recipient, fmt.Sprintf("r%d@example.com", i))
		rig.Equal(t, entry.Mail.Content == content, true)
	}
}

func TestAZipsNamesAndWhatTheyAddToTheHTMLAreBounded(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{BodyBytes: 10_000}))
	withImages := func(n, nameBytes int) rig.Reply {
		return r.Compose(rig.ZipOf("a.html", strings.Repeat("<img src=a.png>", n),
			strings.Repeat("x", nameBytes-len("/a.png"))+"/a.png", "x"), `"a.html"`)
	}
	withImages(9, 1024).OK(200)
	withImages(1, 1025).Is(400, rig.LinkError("3000", "Invalid parameter"))
	r.Found("over-limit", "a name of 1025 bytes")
	withImages(10, 1024).Is(400, rig.LinkError("3000", "Invalid parameter"))
	r.Found("over-limit", "may expand")
}

func TestURLsAndWhatTrackingAddsAreBounded(t *testing.T) {
	r := rig.Start(t, "")
	url := func(bytes int) string { return r.URL + "/" + strings.Repeat("x", bytes-len(r.URL)-1) }
	r.Hook(3, url(8192))
	r.Surenotify("POST", "/v1/webhooks", `{"type":3,"url":"`+url(8193)+`"}`).OK(400)
	r.Found("bad-request", "the URL has 8193 bytes")

	// 16 MiB is room for a little over 2,000 such links.
	for _, header := range []string{"Content-Type: text/html", "Content-Type: text/plain"} {
		data := header + "\r\n\r\n" + strings.Repeat("<a href=\"https://example.com/kept\">\r\n", 2100)
		source := r.Source(r.Queue("a@example.com", `"data":`+rig.Quote(data),
			`"customParameters":{"baseLinkUrl":"`+url(8000)+`"}`))
		source = strings.ReplaceAll(source, "=\r\n", "")
		tracked, kept := strings.Count(source, "/_mockmail/track/"), strings.Count(source, "example.com/kept")
		if tracked < 2000 || kept == 0 || tracked+kept < 2100 {
			t.Errorf("%s: %d links are tracked and %d are kept", header, tracked, kept)
		}
	}
}

func TestAPreviewOfTooManyTagsIsText(t *testing.T) {
	r := rig.Start(t, "")
	preview := func(content string) string {
		return r.Get("/messages/" + r.SendJSON(mailTo(1, content)) + "/preview").Body[:100]
	}
	rig.Contains(t, preview(strings.Repeat("<i>", 1000)), "<pre", "&lt;i&gt;") // nested too deep
	// The pixel is one more tag.
	rig.Contains(t, preview(strings.Repeat("<br>", 199_999)), "<body><br/>")
	rig.Contains(t, preview(strings.Repeat("<br>", 200_000)), "<pre", "&lt;br&gt;")
}

func TestCachedFieldsAreBoundedAndCountForEachEvent(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{MessageBytes: 350_000}))
	for properties, cached := range map[int]string{1000: "[properties]", 1001: "[]"} {
		r.Post(fmt.Sprintf(`{"event":"created","messageId":"m%d","properties":{%s}}`,
			properties, rig.Repeat(properties, `"p%d":1`)),
			fmt.Sprintf(`{"event":"read","messageId":"m%d"}`, properties))
		newest := r.Get("/everest/events")
		rig.Equal(t, newest.At("items.0._mockmail.cached"), cached)
		rig.Equal(t, newest.At(fmt.Sprint("items.1.properties.p", properties-1)), "1")
	}
	r.Found("over-limit", "1001 properties")

	r.Post(`{"event":"created","messageId":"long","subject":"`+strings.Repeat("x", 100_000)+`"}`,
		rig.Repeat(10, `{"event":"read","messageId":"long"}`))
	r.Get("/everest/events?limit=0").Has(`{"total":3,"dropped":12}`)
}

func TestTheJournalCountsWhatARequestLeavesBesideItsBody(t *testing.T) {
	r := rig.Start(t, "", limited(mockmail.Limits{Journal: 10}))
	link := r.Message(r.SendJSON(mailTo(1, `<a href="https://example.com/`+strings.Repeat("x", 15_000)+`">`))).
		At("links.0")
	for range 3 {
		r.Do("GET", link, "").OK(302)
	}
	r.Get("/requests?limit=0").Has(`{"total":2,"dropped":2}`)
}

func TestTheTextThatAliasesExpandToIsBounded(t *testing.T) {
	r := rig.Start(t, "")
	rig.Contains(t, r.Control("PUT", "/scenario", textBomb()).OK(400).Body, "more than 64 MiB of text")
}

func textBomb() string {
	return "description: &long " + strings.Repeat("x", 1<<20) +
		"\nfaults: [{status: 500, body: [" + rig.Repeat(10_000, "*long") + "]}]"
}
