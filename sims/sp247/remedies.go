package sp247

// remedies are by the rule of explore that an app has broken.
func remedies() map[string]string {
	return map[string]string{
		"duplicate-mail": "LINK does not refuse a repeated refId. After a lost reply, ask for the status of that" +
			" refId, and send again only after a 404.",
		"fragile": "Key each report by messageId and resultCode, so that a repeat does nothing, and order" +
			" them by timestamp. Store your refId before you send, since a report can come before " +
			"the reply.",
	}
}
