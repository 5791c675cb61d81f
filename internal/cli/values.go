package cli

import (
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/clock"
	"github.com/mockmail/mockmail/internal/suggest"
)

// setter reads a flag's value into its place.
type setter func(value string) error

func text(into *string) setter {
	return func(value string) error {
		*into = value
		return nil
	}
}

func oneOf(into *string, choices ...string) setter {
	return func(value string) error {
		if *into = value; !slices.Contains(choices, value) {
			return errors.New(suggest.Unknown("value", value, choices))
		}
		return nil
	}
}

func onOff(into *bool) setter {
	return func(value string) error {
		word := strings.ToLower(value)
		if *into = word == "true" || word == "yes" || word == "1"; !*into && word != "false" && word != "no" && word != "0" {
			return fmt.Errorf("%q is none of true, yes, 1, false, no and 0", value)
		}
		return nil
	}
}

// list adds to what the flag has been given so far.
func list(into *[]string) setter {
	return func(value string) error {
		*into = append(*into, strings.FieldsFunc(value, func(r rune) bool { return r == ',' })...)
		return nil
	}
}

// fileList is a list that leaves alone a file with a comma in its name.
func fileList(into *[]string) setter {
	return func(value string) error {
		if _, err := os.Stat(value); err != nil {
			return list(into)(value)
		}
		*into = append(*into, value)
		return nil
	}
}

func parseWhole(value string, bits int) (int64, error) {
	n, err := strconv.ParseInt(value, 0, bits)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number that fits %d bits", value, bits)
	}
	return n, nil
}

func number(into *int) setter {
	return func(value string) error {
		n, err := parseWhole(value, strconv.IntSize)
		*into = int(n)
		return err
	}
}

func optionalNumber(into **int64) setter {
	return func(value string) error {
		n, err := parseWhole(value, 64)
		*into = &n
		return err
	}
}

func duration(into *time.Duration) setter {
	return func(value string) (err error) {
		*into, err = clock.ParseDuration(value)
		return err
	}
}

var sizeSyntax = regexp.MustCompile(`^(?i)(\d+) ?(|b|kb|mb|gb|kib|mib|gib)$`)

// byteSize takes a count of bytes with an optional unit.
func byteSize(into *int) setter {
	return func(value string) error {
		if parts := sizeSyntax.FindStringSubmatch(value); parts != nil {
			unit := map[string]int{"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30}[strings.ToLower(parts[2])]
			if n, err := strconv.Atoi(parts[1]); err == nil && n <= math.MaxInt/unit {
				*into = n * unit
				return nil
			}
		}
		return fmt.Errorf("%q is not a size such as 64MiB", value)
	}
}
