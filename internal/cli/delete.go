package cli

import (
	"errors"
	"net/http"
	"slices"

	"github.com/mockmail/mockmail/internal/front/logline"
)

// deleteEach deletes items of a list. As rm does, it goes on after one that is refused, and fails at the end.
func deleteEach(c connection, path string, ids []string, done string) error {
	if slices.Contains(ids, "") {
		return misuse("an id is empty")
	}
	var failure error
	for _, id := range ids {
		switch _, err := c.call(http.MethodDelete, path+segment(id), nil); {
		case err == nil:
			confirm(c, "%s %s.", done, logline.Printable(id))
		case errors.As(err, new(refusal)):
			complain(c.cmd.ErrOrStderr(), err)
			failure = exitStatus(1)
		default:
			return err
		}
	}
	return failure
}
