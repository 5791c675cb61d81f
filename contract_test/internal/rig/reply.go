package rig

import (
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

type Reply struct {
	T       *testing.T
	Status  int
	Header  http.Header
	Body    string
	Request *http.Request
}

func (r Reply) OK(status int) Reply {
	r.T.Helper()
	if r.Status != status {
		r.T.Fatalf("status %d, want %d: %.2000s", r.Status, status, r.Body)
	}
	return r
}

func (r Reply) parse(text string) (value any) {
	r.T.Helper()
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		r.T.Fatalf("%v in %.2000q", err, text)
	}
	return value
}

// Is asserts the status and the whole body. In want, the string "~PATTERN" stands
// for any string that the regular expression matches whole.
func (r Reply) Is(status int, want string) Reply {
	r.T.Helper()
	return r.OK(status).compare(want, false)
}

// Has is like is, but overlooks the fields that want leaves out.
func (r Reply) Has(want string) Reply {
	r.T.Helper()
	return r.compare(want, true)
}

func (r Reply) compare(want string, partly bool) Reply {
	r.T.Helper()
	wanted := r.parse(want)
	if diff := cmp.Diff(wanted, align(wanted, r.parse(r.Body), partly)); diff != "" {
		r.T.Fatalf("-want +got:\n%s\nin %.3000s", diff, r.Body)
	}
	return r
}

// align rewrites got so that what want leaves open compares as equal.
func align(want, got any, partly bool) any {
	switch want := want.(type) {
	case string:
		text, isText := got.(string)
		if pattern, isPattern := strings.CutPrefix(want, "~"); isPattern && isText &&
			regexp.MustCompile("(?s)^(?:"+pattern+")$").MatchString(text) {
			return want
		}
	case []any:
		list, _ := got.([]any)
		for i := range min(len(list), len(want)) {
			list[i] = align(want[i], list[i], partly)
		}
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range object {
			if wanted, named := want[key]; named {
				object[key] = align(wanted, value, partly)
			} else if partly {
				delete(object, key)
			}
		}
	}
	return got
}

func descend(value any, path string) any {
	for part := range strings.SplitSeq(path, ".") {
		switch node := value.(type) {
		case map[string]any:
			value = node[part]
		case []any:
			if i, err := strconv.Atoi(part); err == nil && i < len(node) {
				value = node[i]
			} else if part != "" {
				return nil
			}
		}
	}
	return value
}

func show(value any) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(value)
}

// At is the value at a dotted path, as text, or "".
func (r Reply) At(path string) string {
	r.T.Helper()
	return show(descend(r.parse(r.Body), path))
}

// Part is the value at a dotted path, as a reply of its own.
func (r Reply) Part(path string) Reply {
	r.T.Helper()
	r.Body = string(Must(json.Marshal(descend(r.parse(r.Body), path))))
	return r
}

// Each is at for a field of every item of a list.
func (r Reply) Each(list, field string) (values []string) {
	r.T.Helper()
	items, isList := descend(r.parse(r.Body), list).([]any)
	if !isList {
		r.T.Fatalf("%q is no list in %.2000s", list, r.Body)
	}
	for _, item := range items {
		values = append(values, show(descend(item, field)))
	}
	return values
}

// Lists asserts each, with the values joined by spaces.
func (r Reply) Lists(list, field, want string) Reply {
	r.T.Helper()
	Equal(r.T, strings.Join(r.Each(list, field), " "), want)
	return r
}

func Quote(text string) string { return string(Must(json.Marshal(text))) }

// Repeat joins n items with commas. Each %d in the item is its number.
func Repeat(n int, item string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = strings.ReplaceAll(item, "%d", strconv.Itoa(i))
	}
	return strings.Join(items, ",")
}
