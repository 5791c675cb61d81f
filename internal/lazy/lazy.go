// Package lazy keeps work out of start-up.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp compiles a pattern when it is first needed. Together, ours take longer
// to compile than the first request takes to answer.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
