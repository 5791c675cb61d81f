package rig

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
)

func (r *Rig) Events(query string) Reply {
	r.T.Helper()
	return r.Surenotify("GET", "/v1/events?"+query, "")
}

const UUID = "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"

func (r *Rig) Surenotify(method, path, body string) Reply {
	r.T.Helper()
	return r.Do(method, path, body, "x-api-key", r.Login.SurenotifyKey)
}

// SendBody is a send whose other fields are as given.
func SendBody(fields string) string {
	return `{"subject":"Hello","fromAddress":"shop@example.com","content":"<a href=\"https://example.com/a\">a</a>",` +
		fields + `}`
}

func SendTo(to string) string { return SendBody(`"recipients":[{"address":` + Quote(to) + `}]`) }

// Send returns the message's id.
func (r *Rig) Send(to string) string {
	r.T.Helper()
	return r.SendJSON(SendTo(to))
}

func (r *Rig) SendJSON(body string) string {
	r.T.Helper()
	return r.Surenotify("POST", "/v1/messages", body).OK(200).Has(`{"failure":{},"success":[{}]}`).At("success.0.id")
}

func (r *Rig) TrySend(to string) (Reply, error) {
	return r.Try("POST", "/v1/messages", SendTo(to), "x-api-key", r.Login.SurenotifyKey)
}

const BobsMail = `{"subject":"系統通知信","fromName":"豹小編","fromAddress":"bao@newsleopard.com",
		"content":"<html><body><a href=\"https://example.com\">Hello</a></body></html>",
	"unsubscribedLink":"https://links.example.com/out",
		"recipients":[{"name":"bob","address":"bob@gmail.com","variables":{"UUID":"1234-56-78-9012"}}]}`

// Hooks registers one receiver for all five events.
func (r *Rig) Hooks(answer func(int, Reply) int) *Receiver {
	r.T.Helper()
	rec := Listen(r.T, answer)
	for kind := 3; kind <= 7; kind++ {
		r.Hook(kind, rec.URL)
	}
	return rec
}

func (r *Rig) Hook(kind int, url string) {
	r.T.Helper()
	r.Surenotify("POST", "/v1/webhooks", fmt.Sprintf(`{"type":%d,"url":%q}`, kind, url)).Is(200, `{"success":true}`)
}

func Signature(text string) string {
	mac := hmac.New(sha256.New, []byte("test-key"))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}

const Everything = `
mailboxes:
  - match: bob@gmail.com
    timeline:
      - {after: 1s, do: defer}
      - {after: 1s, do: deliver}
      - {after: 1s, do: open, user_agent: Reader/1}
      - {after: 1s, do: click, user_agent: Reader/1}
      - {after: 1s, do: complain}
      - {after: 1s, do: unsubscribe}
      - {after: 1s, do: bounce, code: 550, status: 5.0.0, reason: "system: user unknown"}
`
