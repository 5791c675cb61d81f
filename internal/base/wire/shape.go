package wire

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// ErrTooManyValues is a body that is small on the wire and would be huge in memory.
var ErrTooManyValues = fmt.Errorf("the JSON has an array of more than %d items, or more than %d values in all",
	limits.JSONItems, limits.JSONValues)

// check refuses what a JSON parser would repair in silence or choke on.
func check(data []byte) error {
	switch {
	case len(bytes.TrimSpace(data)) == 0:
		return errors.New("the body is empty")
	case !utf8.Valid(data):
		return notUTF8(data)
	case len(data) < limits.JSONItems &&
		bytes.Count(data, []byte("["))+bytes.Count(data, []byte("{")) <= limits.JSONDepth:
		return nil
	}
	return checkShape(data)
}

// checkShape counts brackets and commas outside strings. It leaves the syntax to the parser.
func checkShape(data []byte) error {
	var commas [limits.JSONDepth + 1]int // by depth
	depth, values, quoted := 0, 0, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case c == '[' || c == '{':
			depth++
			if depth > limits.JSONDepth {
				return fmt.Errorf("the JSON is nested more than %d deep", limits.JSONDepth)
			}
			commas[depth] = 0
		case c == ']' || c == '}':
			depth = max(0, depth-1)
		case c == ',':
			commas[depth]++
			values++
			if commas[depth] >= limits.JSONItems || values >= limits.JSONValues {
				return ErrTooManyValues
			}
		}
	}
	return nil
}
