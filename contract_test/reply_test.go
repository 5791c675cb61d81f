package contract_test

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

type reply struct {
	t       *testing.T
	status  int
	header  http.Header
	body    string
	request *http.Request
}

func (r reply) ok(status int) reply {
	r.t.Helper()
	if r.status != status {
		r.t.Fatalf("status %d, want %d: %.2000s", r.status, status, r.body)
	}
	return r
}

func (r reply) parse(text string) (value any) {
	r.t.Helper()
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		r.t.Fatalf("%v in %.2000q", err, text)
	}
	return value
}

// is asserts the status and the whole body. In want, the string "~PATTERN" stands
// for any string that the regular expression matches whole.
func (r reply) is(status int, want string) reply {
	r.t.Helper()
	return r.ok(status).compare(want, false)
}

// has is like is, but overlooks the fields that want leaves out.
func (r reply) has(want string) reply {
	r.t.Helper()
	return r.compare(want, true)
}

func (r reply) compare(want string, partly bool) reply {
	r.t.Helper()
	wanted := r.parse(want)
	if diff := cmp.Diff(wanted, align(wanted, r.parse(r.body), partly)); diff != "" {
		r.t.Fatalf("-want +got:\n%s\nin %.3000s", diff, r.body)
	}
	return r
}

// align rewrites got so that what want leaves open compares as equal.
func align(want, got any, partly bool) any {
	switch want := want.(type) {
	case string:
		text, isText := got.(string)
		if pattern, isPattern := strings.CutPrefix(want, "~"); isPattern && isText && regexp.MustCompile("(?s)^(?:"+pattern+")$").MatchString(text) {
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

// at is the value at a dotted path, as text, or "".
func (r reply) at(path string) string {
	r.t.Helper()
	return show(descend(r.parse(r.body), path))
}

// part is the value at a dotted path, as a reply of its own.
func (r reply) part(path string) reply {
	r.t.Helper()
	r.body = string(must(json.Marshal(descend(r.parse(r.body), path))))
	return r
}

// each is at for a field of every item of a list.
func (r reply) each(list, field string) (values []string) {
	r.t.Helper()
	items, isList := descend(r.parse(r.body), list).([]any)
	if !isList {
		r.t.Fatalf("%q is no list in %.2000s", list, r.body)
	}
	for _, item := range items {
		values = append(values, show(descend(item, field)))
	}
	return values
}

// lists asserts each, with the values joined by spaces.
func (r reply) lists(list, field, want string) reply {
	r.t.Helper()
	equal(r.t, strings.Join(r.each(list, field), " "), want)
	return r
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("-want +got:\n%s", diff)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("%q is not in %.3000q", part, text)
		}
	}
}

func lacks(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Fatalf("%q is in %.3000q", part, text)
		}
	}
}

// fails asserts an error that has all the parts.
func fails(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", parts)
	}
	contains(t, err.Error(), parts...)
}

func quote(text string) string { return string(must(json.Marshal(text))) }

// repeat joins n items with commas. Each %d in the item is its number.
func repeat(n int, item string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = strings.ReplaceAll(item, "%d", strconv.Itoa(i))
	}
	return strings.Join(items, ",")
}
