package eevid

// remedies are by the rule of explore that an app has broken.
func remedies() map[string]string {
	return map[string]string{
		"duplicate-mail": "Give each mail its own X-eEvid-SourceID. If the reply to DATA is lost, ask " +
			"/srv/search/KEY/xfield/ID before you send it again.",
		"lost-mail": "Repeat a mail after a 4xx reply, and fail after a 5xx. Look at the reply to each " +
			"RCPT, since many clients go on if one recipient is left.",
	}
}
