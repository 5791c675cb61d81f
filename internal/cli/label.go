package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/logline"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

const (
	sandboxesPerPage = 1000
	sandboxesNamed   = 10 // in an error
)

// noSandbox is a name that stands for no sandbox, or for several.
type noSandbox string

func (e noSandbox) Error() string { return logline.PrintableLines(string(e)) }

// sandboxID finds the sandbox with that id, or else the only one with that label. The connection is to the server.
func (c connection) sandboxID(name string) (string, error) {
	if name == sandbox.DefaultID {
		return name, nil
	}
	reply, err := c.call(http.MethodGet, segment(name), nil)
	if err != nil && !errors.As(err, new(refusal)) {
		return "", err
	}
	// A label with a slash can lead to another route.
	if box := new(view.Sandbox); err == nil && json.Unmarshal(reply, box) == nil && box.ID == name {
		return name, nil
	}
	labelled, err := c.sandboxesLabelled(name)
	switch {
	case err != nil:
		return "", err
	case len(labelled) == 1:
		return labelled[0].ID, nil
	case len(labelled) > 1:
		return "", noSandbox(fmt.Sprintf("%d sandboxes have the label %q; name one by its id:%s",
			len(labelled), name, describeSandboxes(labelled, len(labelled))))
	}
	return "", c.unknownSandbox(name)
}

func (c connection) sandboxesLabelled(label string) (found []view.Sandbox, _ error) {
	for offset := 0; ; offset += sandboxesPerPage {
		page, err := c.sandboxes(url.Values{"label": {label}, "offset": {strconv.Itoa(offset)}})
		if err != nil {
			return nil, err
		}
		// The filter takes a part of a label too, in any case.
		for _, box := range page.Items {
			if box.Label == label {
				found = append(found, box)
			}
		}
		if offset+sandboxesPerPage >= page.Total {
			return found, nil
		}
	}
}

func (c connection) sandboxes(query url.Values) (page controlapi.Page[view.Sandbox], err error) {
	query.Set("limit", strconv.Itoa(sandboxesPerPage))
	reply, err := c.call(http.MethodGet, withQuery("", query), nil)
	if err != nil {
		return page, err
	}
	return decode[controlapi.Page[view.Sandbox]](c, reply)
}

// unknownSandbox says which sandboxes there are.
func (c connection) unknownSandbox(name string) error {
	page, err := c.sandboxes(url.Values{})
	if err != nil {
		return err
	}
	var names []string
	for _, box := range page.Items {
		names = append(names, box.ID)
		if box.Label != "" {
			names = append(names, box.Label)
		}
	}
	hint := "."
	if nearest, near := suggest.Nearest(name, names); near {
		hint = fmt.Sprintf("; did you mean %q?", nearest)
	}
	return noSandbox(fmt.Sprintf("there is no sandbox %q, by id or by label%s The server has:%s",
		name, hint, describeSandboxes(page.Items, page.Total)))
}

// describeSandboxes has a line for each of the first of so many sandboxes.
func describeSandboxes(boxes []view.Sandbox, total int) string {
	var lines strings.Builder
	for _, box := range boxes[:min(len(boxes), sandboxesNamed)] {
		fmt.Fprintf(&lines, "\n  %s", box.Line())
	}
	if total > sandboxesNamed {
		fmt.Fprintf(&lines, "\n  and %d more; see mockmail sandbox list", total-sandboxesNamed)
	}
	return lines.String()
}
