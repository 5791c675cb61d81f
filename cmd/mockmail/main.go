// Command mockmail simulates five e-mail vendors. Run it with --help.
package main

import "github.com/mockmail/mockmail/internal/cli"

func main() { cli.Main() }
