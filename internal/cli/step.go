package cli

import (
	"reflect"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
)

var stepWord = regexp.MustCompile(`^\w+$`)

func newStep() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "step [FLAG...] ID STEP",
		Short: "Make something happen to a message now, such as an open or a bounce.",
		Long: "STEP is a word, which KEY=VALUE arguments may follow, or a step in YAML or JSON.\n" +
			"For example: mockmail step ID bounce code=552 status=5.2.2",
		Args: atLeast(2),
	}
	cmd.SetHelpFunc(func(cmd *cobra.Command, _ []string) {
		writeHelpWith(cmd, "\nKeys\n"+describeKeys(reflect.TypeFor[mailbox.Step]()))
	})
	return onSandbox(withJSON(cmd), func(c connection, args []string) error {
		id, step := args[0], args[1:]
		if stepWord.MatchString(step[0]) {
			step[0] = "do=" + step[0]
		}
		return postDocument(c, "/messages"+segment(id)+"/steps", step, view.MessageDetail.WriteStory)
	})
}
