// Package wire reads and writes JSON the way the vendors do.
package wire

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"reflect"
	"regexp"
	"strings"

	strictjson "sigs.k8s.io/json"

	"github.com/mockmail/mockmail/internal/base/schema"
	"github.com/mockmail/mockmail/internal/base/suggest"
)

// JSON encodes one of our own wire types, leaving <, > and & as they are.
func JSON(v any) []byte {
	var b bytes.Buffer
	e := json.NewEncoder(&b)
	e.SetEscapeHTML(false)
	if err := e.Encode(v); err != nil {
		panic(fmt.Sprintf("encoding %T: %v", v, err)) // no input can cause this, only a wrong type
	}
	return b.Bytes()[:b.Len()-1]
}

var stringLiteral = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)

// Unescape rewrites valid JSON so that its strings and keys have only the escapes that they need.
func Unescape(valid string) string {
	if !strings.Contains(valid, `\`) {
		return valid
	}
	return stringLiteral.ReplaceAllStringFunc(valid, func(literal string) string {
		var text string
		_ = json.Unmarshal([]byte(literal), &text) // it is valid
		return string(JSON(text))
	})
}

// Texts lists the fields of a JSON object that are strings, or arrays of them, which it joins with commas.
func Texts(object []byte) map[string]string {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(object, &fields) // anything else has no fields
	texts := map[string]string{}
	for name, raw := range fields {
		var one string
		var many []string
		if json.Unmarshal(raw, &one) == nil {
			texts[name] = one
		} else if json.Unmarshal(raw, &many) == nil {
			texts[name] = strings.Join(many, ",")
		}
	}
	return texts
}

// IsJSON reports whether a Content-Type is application/json, with any parameters.
func IsJSON(contentType string) bool {
	if contentType == "application/json" {
		return true
	}
	media, _, _ := mime.ParseMediaType(contentType)
	return media == "application/json"
}

// Decode reads data into a pointer, and returns a sentence on each field that
// the type does not have. Unlike encoding/json it tells "fromaddress" from
// "fromAddress", as the vendors do. Its errors are written for the sender.
func Decode(data []byte, into any) (ignored []string, err error) {
	if err := check(data); err != nil {
		return nil, explain(data, err)
	}
	unknown, err := strictjson.UnmarshalStrict(data, into, strictjson.DisallowUnknownFields)
	if err != nil {
		return nil, explain(data, err)
	}
	if len(unknown) == 0 {
		return nil, nil
	}
	return unknownFields(unknown, reflect.TypeOf(into)), nil
}

func explain(data []byte, err error) error {
	if how := disguise(data); how != "" {
		return errors.New("the body " + how)
	}
	var mismatch *json.UnmarshalTypeError
	if errors.As(err, &mismatch) {
		place := "the body"
		if mismatch.Field != "" {
			place = mismatch.Field[strings.LastIndexByte(mismatch.Field, '.')+1:]
		}
		return fmt.Errorf("%s has a JSON %s where %s belongs", place, mismatch.Value, kindName(mismatch.Type))
	}
	if errors.As(err, new(base64.CorruptInputError)) {
		return fmt.Errorf("a byte array is not standard base64: %w", err)
	}
	if syntax, offset := strictjson.SyntaxErrorOffset(err); syntax {
		if stray := strayCharacter(data[max(offset-1, 0):]); stray != "" {
			return fmt.Errorf("the body is not JSON: it has %s at byte %d", stray, offset)
		}
		return fmt.Errorf("the body is not JSON: %w at byte %d", err, offset)
	}
	return err
}

func kindName(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Slice:
		return "an array"
	case reflect.Struct, reflect.Map:
		return "an object"
	case reflect.Bool:
		return "true or false"
	default:
		return "a whole number"
	}
}

var listIndex = regexp.MustCompile(`\[\d+\]`)

// unknownFields reports each name once, however many items of a list have it.
func unknownFields(errs []error, root reflect.Type) (ignored []string) {
	seen := map[string]bool{}
	for _, err := range errs {
		var field strictjson.FieldError
		if !errors.As(err, &field) {
			continue
		}
		path := strings.TrimPrefix(listIndex.ReplaceAllString(field.FieldPath(), ""), ".")
		if seen[path] {
			continue
		}
		seen[path] = true
		name, siblings := lastStep(root, path)
		hint := ""
		if nearest, near := suggest.Nearest(name, siblings); near {
			hint = fmt.Sprintf("; did you mean %q?", nearest)
		}
		ignored = append(ignored, fmt.Sprintf("the field %q is ignored%s", path, hint))
	}
	return ignored
}

// lastStep follows path through t, and returns the name that is not there and those that are.
func lastStep(t reflect.Type, path string) (name string, siblings []string) {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return path, nil
	}
	fields := schema.Fields(t)
	for _, f := range fields {
		if rest, ok := strings.CutPrefix(path, f.Name+"."); ok {
			return lastStep(f.Type, rest)
		}
	}
	return path, schema.FieldNames(fields)
}
