package cli

import (
	"fmt"
	"os"

	"github.com/mockmail/mockmail/internal/scenario"
	"github.com/mockmail/mockmail/internal/vendors"
	"github.com/mockmail/mockmail/internal/version"
)

type validateCommand struct{ together bool }

func (c *validateCommand) flags() []flag {
	return []flag{{name: "together", set: onOff(&c.together), help: "Check them as layers of one scenario, in which a later one can refer to an earlier one."}}
}

func (c *validateCommand) run(given arguments) error {
	loader := vendors.Loader()
	var status exitStatus
	var under []*scenario.Layer
	for _, file := range given.operands {
		layer, err := loader.Open(file)
		if err == nil {
			_, err = loader.Compose("", append(under, layer)...)
		}
		if err != nil {
			complain(os.Stderr, err)
			status = 1
			continue
		}
		if c.together {
			under = append(under, layer)
		}
		fmt.Println(file + ": ok")
	}
	return status
}

type scenariosCommand struct{}

func (scenariosCommand) flags() []flag { return nil }

func (scenariosCommand) run(given arguments) error {
	loader := vendors.Loader()
	if len(given.operands) > 0 && given.operands[0] != "" {
		layer, err := loader.Shipped(given.operands[0])
		if err == nil {
			fmt.Print(layer.Source)
		}
		return err
	}
	table := newTable(os.Stdout)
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

func (versionCommand) flags() []flag { return nil }

func (versionCommand) run(arguments) error {
	_, err := fmt.Println("mockmail", version.String())
	return err
}
