// Command mockmail simulates five e-mail vendors. Run it with --help.
package main

import (
	"os"

	"github.com/mockmail/mockmail/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
