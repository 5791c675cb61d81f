package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/cli/view"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

type restoreCommand struct {
	query      url.Values
	into       string
	keep, hold bool
}

const onlyUsage = "Of several sandboxes, the one with this id or `LABEL`. Of several snapshots, the one with this path."

var errNoPipe = misuse("standard input is a terminal; name the snapshot's file, or pipe it in")

func newRestore() *cobra.Command {
	r := &restoreCommand{query: url.Values{}}
	cmd := &cobra.Command{
		Use:   "restore [FLAG...] FILE",
		Short: "Make a sandbox from a snapshot, and print its id and credentials.",
		Long:  "FILE may also be a zip or a folder that holds the snapshot, or - for standard input.",
		Args:  exactlyOne(),

		ValidArgsFunction: completeSnapshot,
	}
	addTypedFlags(cmd, "Flags", func(f *pflag.FlagSet) {
		f.StringVar(&r.into, "sandbox", "",
			"Replace all that is in the sandbox with this `ID` or label, and make no new one.")
		f.Var(parameter{r.query, "label", nil}, "label", "A `NAME` for people, in place of the one that it had.")
		f.Var(parameter{r.query, "only", nil}, "only", onlyUsage)
		switchVar(f, &r.keep, "keep-credentials", "Give it the credentials that it had.")
		switchVar(f, &r.hold, "hold", "Freeze its clock, and hold its callbacks back until mockmail release.")
	})
	return onServer(withJSON(cmd), r.run)
}

func (r *restoreCommand) run(c connection, args []string) error {
	method, path := http.MethodPost, ""
	switch typed := c.cmd.Flags().Changed; {
	case typed("sandbox") && r.into == "":
		return misuse("--sandbox is empty")
	case typed("sandbox") && typed("label"):
		return misuse("--label is for a new sandbox, so it does not go with --sandbox")
	case typed("sandbox"):
		c, method, path = c.in(r.into), http.MethodPut, "/snapshot"
	}
	if r.keep {
		r.query.Set("credentials", "keep")
	}
	if r.hold {
		r.query.Set("hold", "true")
	}
	upload := c.cmd.InOrStdin()
	switch {
	case args[0] == "-" && isTerminal(upload):
		return errNoPipe
	case args[0] == "-":
	case snapshot.IsUnpacked(args[0]):
		packed, err := r.pack(args[0])
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		upload = io.NewSectionReader(bytes.NewReader(packed), 0, int64(len(packed)))
	default:
		file, size, err := openSnapshot(args[0])
		if err != nil {
			return err
		}
		defer file.Close()
		upload = io.NewSectionReader(file, 0, size)
	}
	reply, err := c.stream(method, withQuery(path, r.query), upload)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	made, err := io.ReadAll(reply.Body)
	if err != nil {
		return err
	}
	return show(c, made, view.Sandbox.Write)
}

// searchMemory bounds the search of a folder for its snapshot. The server's limits apply to what is found.
const searchMemory = 256 * limits.MiB

// pack returns the snapshot in a folder as a zip, so that none of the folder's other files goes to the server.
func (r *restoreCommand) pack(folder string) ([]byte, error) {
	bounds := limits.Limits{SnapshotBytes: math.MaxInt, Memory: searchMemory}
	reader, err := snapshot.Search{Limits: bounds, Only: r.query.Get("only")}.InFolder(folder)
	if errors.Is(err, snapshot.ErrTooLarge) {
		return nil, errors.New("it is too large to search for a snapshot; name the zip file itself")
	} else if err != nil {
		return nil, err
	}
	defer reader.Close()
	if reader.Only == "" {
		r.query.Del("only")
	}
	var packed bytes.Buffer
	err = reader.Pack(&packed)
	return packed.Bytes(), err
}

// openSnapshot looks before it opens, which for a pipe could take forever.
func openSnapshot(path string) (file *os.File, size int64, err error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, 0, fmt.Errorf("%q is not a plain file", path)
	}
	if file, err = os.Open(path); err != nil {
		return nil, 0, err
	}
	if size, err = file.Seek(0, io.SeekEnd); err != nil {
		_ = file.Close() // it was only read
	}
	return file, size, err
}
