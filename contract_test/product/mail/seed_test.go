package mail_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mockmail/mockmail"
	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const signed = `"customParameters":{"bounceDomain":"example.com","dkim.selector":"s1",` +
	`"baseLinkUrl":"http://localhost/c","bounceGateIds":"htvbcrfX"}`

func TestASignatureHasTheMailsTimeUnlessThatIsAhead(t *testing.T) {
	r := rig.Start(t, rig.GateTo(rig.Listen(t, nil)))
	signature := func(id string) string { return rig.ReadMail(t, r.Source(id)).Header.Get("DKIM-Signature") }
	early := r.Queue("early@example.org", signed)
	r.Advance("18250d")
	rig.Contains(t, signature(early), " t=1767603600;")
	late := signature(r.Queue("late@example.org", signed))
	rig.Contains(t, late, " d=example.com;")
	rig.Lacks(t, late, " t=")
}

// unseeded is what no seed decides: ports, and how long a request took.
var unseeded = regexp.MustCompile(`127\.0\.0\.1:\d+|"took_ms":[\d.e-]+`)

// playEveryVendor returns all that a client, a receiver and the control API see of one run.
func playEveryVendor(t *testing.T) (seen []string) {
	gate := rig.Listen(t, nil)
	r := rig.Another(t, "{"+rig.GateTo(gate)+`, history: [{vendor: eevid, count: 9}, {vendor: sp247, count: 9},
		{vendor: surenotify, count: 9}]}`, func(o *mockmail.Options) { o.PublicURL = "http://localhost" })
	hooks := r.Hooks(nil)
	note := func(replies ...rig.Reply) {
		for _, reply := range replies {
			reply.Header.Del("Content-Length") // it follows from the body
			if strings.HasPrefix(reply.Request.URL.Path, "/_mockmail/") {
				reply.Header.Del("Date") // the control API's is the real time
			}
			seen = append(seen, unseeded.ReplaceAllString(fmt.Sprint(reply.Status, reply.Header, reply.Body), ""))
		}
	}
	for name := range strings.FieldsSeq("bounce late-bounce greylist stuck click complaint unsubscribe reply") {
		to := name + "@mockmail.test"
		note(r.Surenotify("POST", "/v1/messages", strings.NewReplacer("bob@gmail.com", to,
			`"UUID"`, `"a":null,"b":[],"c":1,"UUID"`).Replace(rig.BobsMail)),
			r.LinkSend(rig.LinkItem(to, name, signed)), r.Validate(to))
		r.Mail(to)
	}
	note(r.Compose(rig.ZipOf("a.html", `<img src="a.png"><img src="b.png">`, "a.txt", "x", "a.png", "x", "b.png", "y",
		"a.pdf", "x", "b.pdf", "y"), `"a.txt","a.html"`, signed), r.Validate("a@gmal.com"),
		r.Surenotify("POST", "/v1/domains/example.com", ""), r.Surenotify("GET", "/v1/webhooks", ""),
		r.Surenotify("POST", "/v1/messages?a=1&b=2&c=3", `{"a":1,"b":2,"c":3}`),
		r.Everest(`[{`+rig.CreatedFields+`,"a":1,"b":2},{"event":"read","messageId":"m1"},{"event":"x"}]`))
	batches := r.SFTP()
	rig.NoError(t, batches.Put("incoming/a.csv", rig.SmallCSV))
	r.Advance("4d")
	for _, file := range rig.Must(batches.ReadDir("outgoing")) {
		seen = append(seen, fmt.Sprint(file.Name(), file.ModTime(), rig.Must(batches.Read("outgoing/"+file.Name()))))
	}
	note(r.Events(""), r.JList("/full"), r.LinkStatus("click"), r.Get("/everest/events"), r.Get("/sp247/dkim"))
	for _, list := range []string{"messages", "requests", "callbacks", "findings"} {
		note(r.Get("/" + list + "?limit=1000"))
	}
	for _, id := range r.Get("/messages?limit=1000").Each("items", "id") {
		note(r.Message(id))
		seen = append(seen, r.Source(id))
	}
	// The posts about different mails are under way side by side.
	posts := len(seen)
	note(append(hooks.Got(), gate.Got()...)...)
	slices.Sort(seen[posts:])
	return seen
}

func TestTheSameSeedRepeatsEveryReplySourceAndCallback(t *testing.T) {
	t.Parallel()
	first, second := playEveryVendor(t), playEveryVendor(t)
	rig.Equal(t, len(second), len(first))
	for i := range first {
		rig.Equal(t, second[i], first[i])
	}
}

func TestCreatedSandboxesWithOneSeedShareIDsButNotLinks(t *testing.T) {
	r := rig.Start(t, "")
	a, b := r.Sandbox(rig.BaseScenario), r.Sandbox(rig.BaseScenario)
	id := a.SendJSON(rig.BobsMail)
	rig.Equal(t, b.SendJSON(rig.BobsMail), id)
	rig.Equal(t, a.Message(id).At("links.0") == b.Message(id).At("links.0"), false)
	rig.Equal(t, a.Login.EevidEmail == b.Login.EevidEmail, false)
}

func TestOfKeysThatDifferInCaseTheSameOneAlwaysCounts(t *testing.T) {
	gate := rig.Listen(t, nil)
	r := rig.Start(t, `{faults: [{vendor: qas, status: 503, headers: {X-A: upper, x-a: lower}}], vendors: {
		surenotify: {domains: {A.example: {verified: true}, a.example: {}}},
		sp247: {gates: {htvbcrfX: {url: "`+gate.URL+`", headers: {X-A: upper, x-a: lower}}}}}}`)
	for i := range 30 {
		rig.Equal(t, r.Validate("a@example.com").Header.Get("X-A"), "lower")
		rig.Lacks(t, r.Surenotify("POST", "/v1/domains/a.example", "").OK(200).Body, "false")
		r.Queue(fmt.Sprint(i, "@example.org"))
		r.Advance("1s")
		rig.Equal(t, gate.Got()[i].Header.Get("X-A"), "lower")
	}
}
