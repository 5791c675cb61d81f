package mockmailtest_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mockmail/mockmail/mockmailtest"
)

// The runner of the cases that every SDK passes. sdk/README.md has their format.

type sharedCase struct {
	Name     string
	NotInGo  bool `json:"not_in_go"`
	Scenario json.RawMessage
	Steps    []any
	Unmet    []string
}

type sharedStep struct {
	HTTP *struct {
		Method, Path string
		Headers      map[string]string
		Basic        []string
		Body         json.RawMessage
	}
	Status   int
	Call, As string
	Args     []any
	Want     any
	Error    []string
}

func TestTheSharedCases(t *testing.T) {
	var cases []sharedCase
	text, err := os.ReadFile("../sdk/cases.json")
	if err != nil || json.Unmarshal(text, &cases) != nil || len(cases) == 0 {
		t.Fatal("sdk/cases.json cannot be read:", err)
	}
	mm := mockmailtest.New(t)
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	defer receiver.Close()
	for _, c := range cases {
		if c.NotInGo {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			inner := new(exampleT)
			box := mm.NewSandbox(inner, string(c.Scenario))
			known := map[string]any{"receiver": receiver.URL, "credentials": convert[any](box.Credentials)}
			for i, raw := range c.Steps {
				step := convert[sharedStep](fill(raw, known))
				step.Args, _ = raw.(map[string]any)["args"].([]any) // bytes would not survive JSON
				if step.HTTP != nil {
					request(t, mm, step)
					continue
				}
				var got any
				failure := failureOf(func() { got = call(box, step.Call, step.Args) })
				if !inOrder(failure, step.Error) || step.Want != nil && !matches(got, step.Want) {
					t.Fatalf("step %d, %s: got %v and the failure %q", i, step.Call, got, failure)
				}
				known[step.As], inner.failed = got, false
			}
			if failure := failureOf(inner.end) + strings.Join(inner.log, ""); !inOrder(failure, c.Unmet) {
				t.Fatalf("it ends with %q", failure)
			}
		})
	}
}

func convert[T any](from any) (to T) {
	text, _ := json.Marshal(from)
	if err := json.Unmarshal(text, &to); err != nil {
		panic(err)
	}
	return to
}

func failureOf(f func()) (failure string) {
	defer func() {
		if cause := recover(); cause != nil {
			failure = fmt.Sprint(cause)
		}
	}()
	f()
	return ""
}

func inOrder(text string, parts []string) bool {
	if parts == nil {
		return text == ""
	}
	for _, part := range parts {
		var found bool
		if _, text, found = strings.Cut(text, part); !found {
			return false
		}
	}
	return true
}

func request(t *testing.T, mm *mockmailtest.Server, step sharedStep) {
	h := step.HTTP
	req, _ := http.NewRequestWithContext(t.Context(), h.Method, mm.URL+h.Path, bytes.NewReader(h.Body))
	req.Header.Set("Content-Type", "application/json")
	for name, value := range h.Headers {
		req.Header.Set(name, value)
	}
	if h.Basic != nil {
		req.SetBasicAuth(h.Basic[0], h.Basic[1])
	}
	reply, err := mm.Client().Do(req)
	if err != nil || reply.Body.Close() != nil || reply.StatusCode != step.Status {
		t.Fatalf("%s: %v, %v; want %d", h.Path, reply, err, step.Status)
	}
}

var placeholder = regexp.MustCompile(`\$\{[^}]+\}`)

func fill(v any, known map[string]any) any {
	lookUp := func(path string) (value any) {
		value = known
		for key := range strings.SplitSeq(path[2:len(path)-1], ".") {
			if i, err := strconv.Atoi(key); err == nil {
				value = value.([]any)[i]
			} else {
				value = value.(map[string]any)[key]
			}
		}
		return value
	}
	switch v := v.(type) {
	case string:
		if v != "" && placeholder.FindString(v) == v {
			return lookUp(v)
		}
		return placeholder.ReplaceAllStringFunc(v, func(path string) string { return fmt.Sprint(lookUp(path)) })
	case []any:
		for i := range v {
			v[i] = fill(v[i], known)
		}
	case map[string]any:
		for key := range v {
			v[key] = fill(v[key], known)
		}
	}
	return v
}

func matches(got, want any) bool {
	if content, raw := got.([]byte); raw {
		got = string(content)
	}
	switch want := want.(type) {
	case []any:
		list, ok := got.([]any)
		ok = ok && len(list) == len(want)
		for i := range want {
			ok = ok && matches(list[i], want[i])
		}
		return ok
	case map[string]any:
		if part, asked := want["$contains"].(string); asked {
			text, _ := got.(string)
			return strings.Contains(text, part)
		}
		object, ok := got.(map[string]any)
		for key := range want {
			ok = ok && matches(object[key], want[key])
		}
		return ok
	}
	return got == want
}

// sameName reports that a Go name is a wire name.
func sameName(wire string) func(string) bool {
	return func(name string) bool { return strings.EqualFold(name, strings.ReplaceAll(wire, "_", "")) }
}

func call(box *mockmailtest.Sandbox, name string, args []any) any {
	switch name {
	case "clock":
		return convert[any](map[string]time.Time{"now": box.Now()})
	case "reset":
		if len(args) > 0 {
			name, args = "reset_keeping_"+args[0].(map[string]any)["keep"].(string), nil
		}
	case "findings":
		if args[0].(map[string]any)["severity"] == "warning" {
			return convert[any](box.Warnings())
		}
		return convert[any](box.Findings())
	}
	for described, method := range reflect.ValueOf(box).Methods() {
		if !sameName(name)(described.Name) {
			continue
		}
		in := make([]reflect.Value, len(args))
		for i, arg := range args {
			in[i] = valueOf(method.Type().In(i), arg)
		}
		out := method.Call(in)
		if len(out) == 0 {
			return nil
		} else if content, raw := out[0].Interface().([]byte); raw {
			return content
		}
		return convert[any](out[0].Interface())
	}
	panic("Sandbox has no method for " + name)
}

func valueOf(t reflect.Type, arg any) reflect.Value {
	v := reflect.New(t).Elem()
	switch arg := arg.(type) {
	case map[string]any:
		for key, value := range arg {
			field := v.FieldByNameFunc(sameName(key))
			field.Set(valueOf(field.Type(), value))
		}
		return v
	case []any:
		for _, item := range arg {
			v = reflect.Append(v, valueOf(t.Elem(), item))
		}
		return v
	case string:
		if d, err := time.ParseDuration(arg); err == nil && t == reflect.TypeOf(d) {
			return reflect.ValueOf(d)
		}
	}
	return reflect.ValueOf(arg).Convert(t)
}
