package surenotify

// remedies are by the rule of explore that an app has broken.
func remedies() map[string]string {
	return map[string]string{
		"duplicate-mail": "Surenotify takes no idempotency key. After a lost reply, ask GET " +
			"/v1/events?recipient=… for the mail before you send it again, and fail if that cannot" +
			" be asked either.",
		"lost-mail": "Surenotify answers 200 even if nobody gets the mail. Treat any other status, and any " +
			"entry in the reply's failure, as a mail that has not gone out.",
		"forged-callback-accepted": "Compare x-surenotify-signature " +
			"with the hex HMAC-SHA256 of the mail's id and the " +
			"event's name, keyed with your API key, and answer 401 if they differ.",
		"fragile": "Key each webhook by mail.id and event, so that a repeat does nothing. Surenotify " +
			"reports a delivery for mail that bounces too, so never let it replace a bounce. Keep " +
			"a webhook for an id that you do not know yet.",
	}
}
