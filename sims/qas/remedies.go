package qas

// remedies are by the rule of explore that an app has broken.
func remedies() map[string]string {
	return map[string]string{
		"hang": "Give each connection a timeout, a few seconds over the timeout parameter for a " +
			"validation. Give a batch a deadline: its result may never come.",
		"lost-mail": "A failed validation says nothing about an address, so send anyway or fail. Check that" +
			" a batch's result has as many rows as its upload.",
	}
}
