package contract_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
)

// These are the inputs in which one part is repeated for each of many others.

func mailTo(recipients int, content string) string {
	return `{"subject":"s","fromAddress":"a@example.com","content":` + quote(content) + `,"recipients":[` + repeat(recipients, `{"address":"r%d@example.com"}`) + `]}`
}

func TestALargeListOfEventsIsWhole(t *testing.T) {
	r := start(t, "")
	content := strings.Repeat("x", 400_000)
	r.surenotify("POST", "/v1/messages", mailTo(50, content)).ok(200)
	var got struct {
		Logs []struct {
			Mail struct{ Content, Recipient string }
		}
	}
	noError(t, json.Unmarshal([]byte(must(r.try("GET", "/v1/events", "", "x-api-key", "test-key")).body), &got))
	equal(t, len(got.Logs), 50)
	for i, entry := range got.Logs {
		equal(t, entry.Mail.Recipient, fmt.Sprintf("r%d@example.com", i))
		equal(t, entry.Mail.Content == content, true)
	}
}

func TestAZipsNamesAndWhatTheyAddToTheHTMLAreBounded(t *testing.T) {
	r := start(t, "", limited(mockmail.Limits{BodyBytes: 10_000}))
	withImages := func(n, nameBytes int) reply {
		return r.compose(zipOf("a.html", strings.Repeat("<img src=a.png>", n), strings.Repeat("x", nameBytes-len("/a.png"))+"/a.png", "x"), `"a.html"`)
	}
	withImages(9, 1024).ok(200)
	withImages(1, 1025).is(400, linkError("3000", "Invalid parameter"))
	r.found("over-limit", "a name of 1025 bytes")
	withImages(10, 1024).is(400, linkError("3000", "Invalid parameter"))
	r.found("over-limit", "may expand")
}

func TestURLsAndWhatTrackingAddsAreBounded(t *testing.T) {
	r := start(t, "")
	url := func(bytes int) string { return r.URL + "/" + strings.Repeat("x", bytes-len(r.URL)-1) }
	r.hook(3, url(8192))
	r.surenotify("POST", "/v1/webhooks", `{"type":3,"url":"`+url(8193)+`"}`).ok(400)
	r.found("bad-request", "the URL has 8193 bytes")

	// 16 MiB is room for a little over 2,000 such links.
	for _, header := range []string{"Content-Type: text/html", "Content-Type: text/plain"} {
		data := header + "\r\n\r\n" + strings.Repeat("<a href=\"https://example.com/kept\">\r\n", 2100)
		source := r.source(r.queue("a@example.com", `"data":`+quote(data), `"customParameters":{"baseLinkUrl":"`+url(8000)+`"}`))
		source = strings.ReplaceAll(source, "=\r\n", "")
		tracked, kept := strings.Count(source, "/_mockmail/track/"), strings.Count(source, "example.com/kept")
		if tracked < 2000 || kept == 0 || tracked+kept < 2100 {
			t.Errorf("%s: %d links are tracked and %d are kept", header, tracked, kept)
		}
	}
}

func TestAPreviewOfTooManyTagsIsText(t *testing.T) {
	r := start(t, "")
	preview := func(content string) string {
		return r.get("/messages/" + r.sendJSON(mailTo(1, content)) + "/preview").body[:100]
	}
	contains(t, preview(strings.Repeat("<i>", 1000)), "<pre", "&lt;i&gt;") // nested too deep
	// The pixel is one more tag.
	contains(t, preview(strings.Repeat("<br>", 199_999)), "<body><br/>")
	contains(t, preview(strings.Repeat("<br>", 200_000)), "<pre", "&lt;br&gt;")
}

func TestCachedFieldsAreBoundedAndCountForEachEvent(t *testing.T) {
	r := start(t, "", limited(mockmail.Limits{MessageBytes: 350_000}))
	for properties, cached := range map[int]string{1000: "[properties]", 1001: "[]"} {
		r.post(fmt.Sprintf(`{"event":"created","messageId":"m%d","properties":{%s}}`, properties, repeat(properties, `"p%d":1`)),
			fmt.Sprintf(`{"event":"read","messageId":"m%d"}`, properties))
		newest := r.get("/everest/events")
		equal(t, newest.at("items.0._mockmail.cached"), cached)
		equal(t, newest.at(fmt.Sprint("items.1.properties.p", properties-1)), "1")
	}
	r.found("over-limit", "1001 properties")

	r.post(`{"event":"created","messageId":"long","subject":"`+strings.Repeat("x", 100_000)+`"}`, repeat(10, `{"event":"read","messageId":"long"}`))
	r.get("/everest/events?limit=0").has(`{"total":3,"dropped":12}`)
}

func TestTheJournalCountsWhatARequestLeavesBesideItsBody(t *testing.T) {
	r := start(t, "", limited(mockmail.Limits{Journal: 10}))
	link := r.message(r.sendJSON(mailTo(1, `<a href="https://example.com/`+strings.Repeat("x", 15_000)+`">`))).at("links.0")
	for range 3 {
		r.do("GET", link, "").ok(302)
	}
	r.get("/requests?limit=0").has(`{"total":2,"dropped":2}`)
}

func TestTheTextThatAliasesExpandToIsBounded(t *testing.T) {
	r := start(t, "")
	contains(t, r.control("PUT", "/scenario", textBomb()).ok(400).body, "more than 64 MiB of text")
}

func textBomb() string {
	return "description: &long " + strings.Repeat("x", 1<<20) + "\nfaults: [{status: 500, body: [" + repeat(10_000, "*long") + "]}]"
}
