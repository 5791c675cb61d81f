package engine_test

import (
	"fmt"
	"net/smtp"
	"strings"
	"sync"
	"testing"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

const secondKey = "vendors: {surenotify: {accounts: [{api_key: second-key}]}}\n"

func sendAs(r *rig.Rig, key string, recipients int) rig.Reply {
	return r.Do("POST", "/v1/messages",
		rig.SendBody(`"recipients":[`+rig.Repeat(recipients, `{"address":"r%d@example.com"}`)+`]`), "x-api-key", key)
}

func TestARevokedCredentialGetsTheAnswerToAWrongOne(t *testing.T) {
	r := rig.Start(t, "faults: [{from: 20m, revoke: true}]")
	ask := func(key, user, eevid, qas, everest string) (answers []string) {
		for _, got := range []rig.Reply{
			sendAs(r, key, 1),
			r.Do("POST", "/email/v1/send", "["+rig.LinkItem("jo@example.com", "r")+"]",
				"Authorization", rig.Basic(user, "test")),
			r.Do("GET", "/srv/jlist/"+eevid+"/20260105/20260105", ""),
			r.Do("GET", "/v2/validity/jo@example.com?timeout=5&key="+qas, ""),
			r.Do("POST", "/webhooks/"+everest, "[]"),
		} {
			answers = append(answers, fmt.Sprint(got.Status, got.Header.Get("WWW-Authenticate"), got.Body))
		}
		return answers
	}
	right := func() []string { return ask("test-key", "test", r.Login.EevidKey, "test-key", r.Login.EverestKey) }
	before := right()
	r.Advance("20m")
	revoked := right()
	r.NoFindings()
	rig.Equal(t, revoked, ask("x", "x", "x", "x", strings.Repeat("x", 32)))
	for i := range before {
		rig.Lacks(t, revoked[i], before[i])
	}
	r.Get("/faults").Has(`{"items":[{"hits":5}]}`)
}

func TestARevocationReachesSMTPAndSFTPAndTheirOpenSessions(t *testing.T) {
	r := rig.Start(t, "faults: [{account: first, from: 1m, revoke: true}]")
	login := func() (*smtp.Client, error) {
		c := rig.Must(r.DialSMTP())
		t.Cleanup(func() { _ = c.Close() })
		return c, c.Auth(smtp.PlainAuth("", r.Login.EevidEmail, "test", "127.0.0.1"))
	}
	session, batches := rig.Must(login()), r.SFTP()
	rig.NoError(t, batches.Put("/incoming/a.csv", rig.SmallCSV))
	r.Advance("1m")
	_, err := login()
	rig.Fails(t, err, "535")
	rig.Fails(t, rig.Transact(session, r.Login.EevidEmail, rig.PlainMail, "jo@example.org"),
		"550", "not an eEvidence user")
	rig.Fails(t, r.TryMail(r.Login.EevidEmail, rig.PlainMail, "jo@example.org"), "550")
	rig.NoError(t, r.TryMail("other@example.com", rig.PlainMail, "jo@example.org"))
	_, err = r.DialSSH()
	rig.Fails(t, err, "unable to authenticate")
	rig.Fails(t, batches.Put("/incoming/b.csv", rig.SmallCSV), "permission denied")
	r.NoFindings()
}

func TestOneKeyIsRevokedAndTheOtherWorks(t *testing.T) {
	r := rig.Start(t, secondKey+"faults: [{vendor: surenotify, account: second-key, revoke: true}]")
	sendAs(r, "second-key", 1).Is(403, `{"message":"Forbidden"}`)
	sendAs(r, "test-key", 1).OK(200)
}

func TestARejectedRecipientLeavesTheOthersTheirMail(t *testing.T) {
	r := rig.Start(t, `faults: [{recipient: "r1@*", reject_recipient: true}]`)
	sendAs(r, "test-key", 3).Lists("success", "address", "r0@example.com r2@example.com").
		Has(`{"failure":{"r1@example.com":"Invalid: address is not a valid email format"}}`)
	r.Get("/requests").Has(`{"items":[{"status":200,"faults":["1"]}]}`)
	c := rig.Must(r.DialSMTP())
	defer c.Close()
	rig.NoError(t, c.Mail(r.Login.EevidEmail))
	rig.Fails(t, c.Rcpt("r1@example.org"), "550 ", "5.1.1")
	rig.NoError(t, c.Rcpt("r2@example.org"))
	r.Get("/messages").Has(`{"total":2}`)
	r.NoFindings()
}

func TestAQuotaCountsTheMailsThatEachAccountHasHadAccepted(t *testing.T) {
	r := rig.Start(t, secondKey+"faults: [{rate_limit: {mails: 5, per: 1d}}]")
	sendAs(r, "test-key", 3).OK(200)
	r.Advance("1h")
	rig.Equal(t, sendAs(r, "test-key", 3).OK(429).Header.Get("Retry-After"), "82800")
	r.Surenotify("POST", "/v1/messages", `{"recipients":[{"address":"a@example.com"}]}`).OK(400)
	r.Surenotify("POST", "/v1/messages",
		rig.SendBody(`"recipients":[{"address":"a@example.com"},{"address":"malformed"}]`)).OK(200)
	sendAs(r, "test-key", 1).OK(200)
	sendAs(r, "test-key", 1).OK(429)
	r.Events("").OK(200)
	sendAs(r, "wrong", 9).OK(403)
	sendAs(r, "second-key", 5).OK(200)
	r.LinkSend(rig.Repeat(6, rig.LinkItem("jo@example.com", "r%d"))).OK(429)
	r.LinkSend(rig.Repeat(5, rig.LinkItem("jo@example.com", "r%d"))).OK(200)
	r.Advance("23h")
	sendAs(r, "test-key", 5).OK(200)
}

func TestParallelSendsCannotShareTheLastOfAQuota(t *testing.T) {
	r := rig.Start(t, "faults: [{rate_limit: {mails: 10, per: 1d}}]")
	var senders sync.WaitGroup
	for range 40 {
		senders.Go(func() { _, _ = r.TrySend("jo@example.com") })
	}
	senders.Wait()
	r.Get("/messages").Has(`{"total":10}`)
	r.Get("/requests?status=429").Has(`{"total":30}`)
}

func TestAnAccountsLimitStrikesSMTPWith421(t *testing.T) {
	r := rig.Start(t, "")
	for _, limit := range []string{
		"rate_limit: {mails: 4, per: 1m}", "rate_limit: {requests: 2, per: 1m, per_account: true}",
		"account: first, rate_limit: {requests: 2, per: 1m}",
	} {
		box := r.Sandbox("faults: [{vendor: eevid, " + limit + "}]")
		send := func(from string) error { return box.TryMail(from, rig.PlainMail, "a@example.org", "b@example.org") }
		rig.NoError(t, send(box.Login.EevidEmail))
		rig.NoError(t, send(box.Login.EevidEmail))
		rig.Fails(t, send(box.Login.EevidEmail), "421 ", "4.7.0")
		rig.NoError(t, send(strings.Replace(box.Login.EevidEmail, "sender", "other", 1)))
		box.Advance("1m")
		rig.NoError(t, send(box.Login.EevidEmail))
		box.Get("/messages").Has(`{"total":8}`)
	}
}

func TestAPlainRateLimitIsOneBudgetForHTTPUnlessItIsPerAccount(t *testing.T) {
	r := rig.Start(t, secondKey+"faults: [{rate_limit: {requests: 1, per: 1m}}]")
	sendAs(r, "test-key", 1).OK(200)
	sendAs(r, "second-key", 1).OK(429)
	r.Mail("jo@example.org")
	r.Control("PUT", "/scenario", secondKey+"faults: [{rate_limit: {requests: 1, per: 1m, per_account: true}}]").OK(200)
	sendAs(r, "test-key", 1).OK(200)
	sendAs(r, "second-key", 1).OK(200)
	sendAs(r, "second-key", 1).OK(429)
}
