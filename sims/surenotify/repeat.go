package surenotify

import (
	"bytes"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/message"
)

// SameContent lets the sandbox tell a repeated mail from a new one, since Surenotify's mails have no reference.
func (ml *mail) SameContent(other message.Mail) bool {
	o, ok := other.(*mail)
	differs := func(v variable) bool { return !bytes.Equal(v.value, o.variables.get(v.name)) }
	return ok && ml.content == o.content &&
		len(ml.variables) == len(o.variables) && !slices.ContainsFunc(ml.variables, differs)
}
