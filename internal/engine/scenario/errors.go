package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxErrors keeps the report of a hopeless file readable.
const maxErrors = 20

// Error is one mistake and its place. Lines and columns count from 1.
type Error struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
}

func (e Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
}

// Errors is the mistakes in one file, from the top down.
type Errors []Error

func (list Errors) Error() string {
	lines := make([]string, len(list))
	for i, e := range list {
		lines[i] = e.Error()
	}
	return strings.Join(lines, "\n")
}

// tidy returns the list as an error, or nil if it is empty.
func (list Errors) tidy() error {
	if len(list) == 0 {
		return nil
	}
	slices.SortStableFunc(list, func(a, b Error) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	return slices.Compact(list)
}
