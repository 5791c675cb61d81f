package engine_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

// cooking starts a server with the recipe whose heading has some words. Its webhooks go to a receiver that answers 200.
func cooking(t *testing.T, words string) *rig.Rig {
	page := rig.FilesOf(t, "cookbook.md")["docs/cookbook.md"]
	scenario := regexp.MustCompile("(?s)## [^\n]*" + words + ".*?```yaml\n(.*?)```").FindStringSubmatch(page)[1]
	return rig.Start(t, strings.ReplaceAll(scenario, "http://localhost:3000", rig.Listen(t, nil).URL))
}

func sendThousand(r *rig.Rig) {
	for range 10 {
		sendAs(r, "test-key", 100).OK(200)
	}
}

func between(t *testing.T, list rig.Reply, fewest, most int) {
	t.Helper()
	if n := rig.Must(strconv.Atoi(list.At("total"))); n < fewest || n > most {
		t.Fatalf("%d is not from %d to %d", n, fewest, most)
	}
}

func TestRecipeAFifthBouncesAtOneVendorForTenMinutes(t *testing.T) {
	r := cooking(t, "a fifth")
	r.LinkSend(rig.Repeat(100, rig.LinkItem("jo@example.com", "r%d"))).OK(200)
	sendThousand(r)
	r.Advance("10m")
	sendThousand(r)
	r.Advance("1s")
	between(t, r.Get("/messages?state=bounced"), 160, 240)
	r.Get("/mailboxes").Has(`{"items":[{"seen":1000}]}`)
}

func TestRecipeTheThirdMailBounces(t *testing.T) {
	r := cooking(t, "third mail")
	rig.Equal(t, fates(r, 3, "jo@example.com"), "..x")
	r.Get("/verdict").Has(`{"passed":true}`)
	r.Send("jo@example.com")
	r.Get("/verdict").Has(`{"passed":false}`)
}

func TestRecipeInvoicesAreBlocked(t *testing.T) {
	r := cooking(t, "invoices")
	sendAbout(r, "Invoice 7")
	sendAbout(r, "Welcome")
	r.Advance("1s")
	r.Get("/messages?state=bounced").Lists("items", "subject", "Invoice 7 Invoice 7 Invoice 7")
}

func TestRecipeTwoPerCentComplain(t *testing.T) {
	r := cooking(t, "2% who complain")
	sendThousand(r)
	r.Advance("1m")
	complaints := r.Get("/messages?step=complain")
	between(t, complaints, 8, 32)
	r.Get("/verdict").Has(`{"passed":true}`)
	r.Send(complaints.At("items.0.to"))
	r.Get("/verdict").Has(`{"passed":false}`)
}

func TestRecipeAKeyIsRevokedInMidRun(t *testing.T) {
	r := cooking(t, "revoked")
	rig.Equal(t, statuses(r, 1), "200")
	r.Advance("20m")
	rig.Equal(t, statuses(r, 1), "403")
	r.Get("/verdict").Has(`{"passed":false}`)
	sendAs(r, "second-key", 1).OK(200)
	r.Get("/verdict").Has(`{"passed":true}`)
}

func TestRecipeAnAccountUsesUpItsQuota(t *testing.T) {
	r := cooking(t, "quota")
	sendAs(r, "test-key", 99).OK(200)
	rig.Equal(t, statuses(r, 3), "200 429 429")
	rig.Equal(t, warnings(r), "retry-after-ignored")
}
