package main

import (
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/mockmail/mockmail/internal/scenario"
	"github.com/mockmail/mockmail/internal/vendors"
	"github.com/mockmail/mockmail/internal/version"
)

type validateCommand struct {
	Files    []string `arg:"" name:"file" help:"Scenario files, URLs or shipped names."`
	Together bool     `help:"Check them as layers of one scenario, in which a later one can refer to an earlier one."`
}

func (c *validateCommand) Run() error {
	loader := vendors.Loader()
	var status exitStatus
	var under []*scenario.Layer
	for _, file := range c.Files {
		layer, err := loader.Open(file)
		if err == nil {
			_, err = loader.Compose("", append(under, layer)...)
		}
		if err != nil {
			complain(os.Stderr, err)
			status = 1
			continue
		}
		if c.Together {
			under = append(under, layer)
		}
		fmt.Println(file + ": ok")
	}
	return status
}

type scenariosCommand struct {
	Name string `arg:"" optional:"" help:"The one to print."`
}

func (c *scenariosCommand) Run() error {
	loader := vendors.Loader()
	if c.Name != "" {
		layer, err := loader.Shipped(c.Name)
		if err == nil {
			fmt.Print(layer.Source)
		}
		return err
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, name := range scenario.ShippedNames() {
		layer, err := loader.Shipped(name)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%s\n", name, layer.Description())
	}
	return table.Flush()
}

type versionCommand struct{}

func (versionCommand) Run() error {
	_, err := fmt.Println("mockmail", version.String())
	return err
}
