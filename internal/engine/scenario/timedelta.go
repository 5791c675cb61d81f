package scenario

import (
	"encoding"
	"fmt"
	"reflect"

	"gopkg.in/yaml.v3"
)

// timedeltaTag is how PyYAML's dump marks a duration, which it writes as days, seconds and microseconds.
const timedeltaTag = "!!python/object/apply:datetime.timedelta"

func (d *decoder) timedelta(n *yaml.Node, target encoding.TextUnmarshaler) {
	var parts []int64
	before := len(d.errs)
	d.decode(n, reflect.ValueOf(&parts).Elem())
	switch {
	case len(d.errs) > before:
	case len(parts) != 3:
		d.fail(n, "a timedelta is three numbers: days, seconds and microseconds")
	default:
		d.blame(n, target.UnmarshalText(fmt.Appendf(nil, "%dd%ds%dus", parts[0], parts[1], parts[2])))
	}
}
