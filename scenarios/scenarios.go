// Package scenarios holds the scenarios that ship with mockmail.
package scenarios

import "embed"

// FS has NAME.yaml for each shipped scenario.
//
//go:embed *.yaml
var FS embed.FS
