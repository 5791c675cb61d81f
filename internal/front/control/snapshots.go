package control

import (
	"bytes"
	"mime"
	"net/http"
	"time"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
)

func restoreParams() []controlapi.Param {
	return []controlapi.Param{
		{Name: "credentials", Choices: []string{"fresh", "keep"},
			Doc: "For a snapshot: keep gives it the credentials that it had."},
		{Name: "hold", Type: "boolean",
			Doc: "For a snapshot: true freezes its clock, and holds its callbacks back until they are released."},
		{Name: "only", Doc: "For a snapshot of several sandboxes: the id or label of the one to restore. " +
			"For a zip with several snapshots: the path of one."},
	}
}

func (s *server) snapshotRoutes() []controlapi.Route {
	const path = controlapi.Sandbox + "/snapshot"
	return []controlapi.Route{
		{ID: "getSnapshot", Method: http.MethodGet, Path: path, Summary: "The whole sandbox, as one file",
			Status: http.StatusOK, Media: snapshot.MediaType, Handle: download},
		controlapi.Put(path, "Replace the sandbox's state and scenario with a snapshot's", s.restoreInto).
			Named("putSnapshot").AlsoTakes(snapshot.MediaType).With(restoreParams()...),
		controlapi.Post(controlapi.Sandbox+"/callbacks/release",
			"Let a restored sandbox's callbacks go, and return when those that are due have been attempted",
			clockAfter(func(w *sandbox.World, _ struct{}) (int, error) { return w.Release() })).
			Named("releaseCallbacks"),
	}
}

func download(c *controlapi.Call) error {
	folder, err := c.Sandbox.Capture()
	if err != nil {
		return err
	}
	if err := folder.Err(); err != nil {
		folder.Close()
		return err
	}
	c.Writer.Header().Set("Content-Type", snapshot.MediaType)
	c.Writer.Header().Set("Content-Disposition", `attachment; filename="mockmail-`+c.Sandbox.ID+`.zip"`)
	if snapshot.Write(limits.ReplyTo(c.Writer, &c.Turn), Version(), folder) != nil {
		// This breaks the reply off, so that the client does not take the start of a file for all of it.
		_ = http.NewResponseController(c.Writer).SetWriteDeadline(time.Now())
	}
	return nil
}

func bearsSnapshot(r *http.Request) bool {
	media, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return media == snapshot.MediaType
}

// loadFactor is how many times the size of its values a snapshot takes while it is read.
const loadFactor = 3

// upload reads a request that restores a snapshot.
func (s *server) upload(c *controlapi.Call) (sources []*snapshot.Source, how sandbox.Restoring, err error) {
	if word := c.Query.Get("credentials"); word != "" && word != "fresh" && word != "keep" {
		return nil, how, controlapi.Fail(http.StatusBadRequest, "%s",
			suggest.Unknown("credentials", word, restoreParams()[0].Choices))
	}
	how = sandbox.Restoring{Keep: c.Query.Get("credentials") == "keep", Restraint: sandbox.UntilUsed}
	if how.Freeze, err = c.Bool("hold", false); err != nil {
		return nil, how, err
	} else if how.Freeze {
		how.Restraint = sandbox.UntilReleased
	}
	terms := limits.Body{Most: s.Limits.SnapshotBytes, Factor: 1, Turn: &c.Turn}
	if c.Request.ContentLength < 0 { // it is read in pieces, which are then joined
		terms.Factor = 2
	}
	body, err := terms.Read(c.Writer, c.Request)
	if err != nil {
		return nil, how, controlapi.Fail(limits.StatusOf(err), "%v", err)
	}
	needBeside := func(bytes int) error { return c.Turn.Need(c.Request.Context(), len(body)+bytes) }
	search := snapshot.Search{Limits: s.Limits, Only: c.Query.Get("only"), Reserve: needBeside}
	file, err := search.InZip(bytes.NewReader(body), int64(len(body)))
	if err != nil {
		return nil, how, err
	}
	if sources, err = file.Choose(file.Only); err != nil {
		return nil, how, controlapi.Fail(http.StatusBadRequest, "%v", err)
	}
	need := file.Held()
	for _, source := range sources {
		need += loadFactor * int(source.StateBytes)
	}
	return sources, how, needBeside(need)
}

// restore makes a sandbox of each in the snapshot, or of none.
func (s *server) restore(c *controlapi.Call, label string) (boxes []*sandbox.Sandbox, err error) {
	if c.Query.Has("name") || c.Query.Has("inherit") {
		return nil, controlapi.Fail(http.StatusBadRequest,
			"a snapshot has its scenario, so it takes no name or inherit")
	}
	sources, how, err := s.upload(c)
	if err != nil {
		return nil, err
	}
	how.Label = label
	for _, source := range sources {
		box, err := s.Sandboxes.Restore(source, how)
		if err != nil {
			c.Turn.End() // a deletion can need memory to read mail for a verdict
			for _, made := range boxes {
				made.Excuse()
				made.Delete()
			}
			return nil, err
		}
		boxes = append(boxes, box)
	}
	return boxes, nil
}

func (s *server) restoreInto(c *controlapi.Call) (sandboxView, error) {
	sources, how, err := s.upload(c)
	if err != nil {
		return sandboxView{}, err
	}
	if len(sources) > 1 {
		return sandboxView{}, controlapi.Fail(http.StatusBadRequest,
			"the snapshot has %d sandboxes; say which is the only one to restore, such as %.200q",
			len(sources), sources[0].ID)
	}
	// A verdict on the replaced mail would otherwise wait for the memory that this request holds.
	how.Into, how.Loaded = c.Sandbox, c.Turn.End
	_, err = s.Sandboxes.Restore(sources[0], how)
	return viewSandbox(c.Sandbox), err
}
