package qas

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"mime"
	"net/http"
	"os"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/base/suggest"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
	"github.com/mockmail/mockmail/sims/qas/internal/batch"
	"github.com/mockmail/mockmail/sims/qas/internal/spool"
)

type fileView struct {
	Account string                   `json:"account"`
	Name    string                   `json:"name"`
	Folder  string                   `json:"folder,omitempty" doc:"incoming or outgoing. A rejected file is in neither."`
	State   stage                    `json:"state"`
	Size    int64                    `json:"size"`
	At      time.Time                `json:"at" doc:"When it came to this state."`
	Due     *time.Time               `json:"due,omitempty" doc:"When the job ends, or the result is removed."`
	Records int                      `json:"records,omitempty"`
	Results map[mailbox.Validity]int `json:"results,omitempty" doc:"Records by result, once the job is done."`
	Reason  string                   `json:"reason,omitempty" doc:"For a rejection."`
}

func viewFile(f *file) fileView {
	v := fileView{Account: f.account, Name: f.name, Folder: f.folder(),
		State: f.stage, Size: f.size, At: f.changed, Reason: f.reason}
	if f.timer.Active() {
		v.Due = new(f.timer.Due())
	}
	if f.stage == done {
		v.Records, v.Results = f.records, f.results
	}
	return v
}

func (s *simulator) controlRoutes() []controlapi.Route {
	const files = controlapi.Sandbox + "/qas/files"
	account := controlapi.Param{Name: "account", Doc: "The SFTP user. The first account if left out."}
	put := controlapi.JSON(http.MethodPut, files+"/{folder}/{name}",
		http.StatusCreated, "Upload a CSV file into incoming, as SFTP would", s.putFile).Named("putQasFile")
	listing := controlapi.Listing[*file, fileView]{
		Items: listFiles, View: viewFile,
		Say: func(_ *sandbox.Tx, f *file) string {
			return fmt.Sprintf("the file %s (%s)", controlapi.Quote(f.name), f.stage)
		},
		Filters: []controlapi.Filter[*file]{
			controlapi.Equals("folder", "The folder.", (*file).folder).
				Among(incoming, outgoing),
			controlapi.Equals("state", "The state.", func(f *file) string { return string(f.stage) }).
				Among(controlapi.Choices(done)...),
			controlapi.Equals("name", "The file's name.", func(f *file) string { return f.name }),
			controlapi.Equals("account", "The SFTP user.", func(f *file) string { return f.account }),
		},
	}
	return []controlapi.Route{
		controlapi.File(controlapi.Root+"/known_hosts", "text/plain; charset=utf-8",
			"The SFTP host keys, in OpenSSH's format", s.knownHosts).Named("getKnownHosts").Open().With(
			controlapi.Param{Name: "host", Doc: "The name that clients use. That of this request if left out."},
			controlapi.Param{Name: "port", Doc: "The port that clients use, if it is mapped."},
		),
		controlapi.List(files, "QAS's files in both folders, and those it has rejected", listing).Named("listQasFiles"),
		{ID: "getQasFile", Method: http.MethodGet, Path: files + "/{folder}/{name}", Summary: "Download a file",
			Status: http.StatusOK, Media: "text/csv", Params: []controlapi.Param{account}, Handle: getFile},
		put.Takes([]byte{}).With(account),
		controlapi.Delete(files+"/{folder}/{name}", "Delete a file, which cancels its job", deleteFile).
			Named("deleteQasFile").With(account),
	}
}

func listFiles(tx *sandbox.Tx) (iter.Seq[*file], int) {
	fs := &stateOf(tx).folders
	all := slices.AppendSeq(fs.visible(), fs.rejections.Oldest())
	slices.SortFunc(all, func(a, b *file) int { return a.serial - b.serial })
	return controlapi.Backward(all), fs.rejections.Dropped()
}

func operationOf(c *controlapi.Call) (operation, error) {
	settings := configOf(c.World)
	user := cmp.Or(c.Query.Get("account"), settings.Username)
	op := operation{
		world: c.World, account: settings.byUser(user), folder: c.Var("folder"), key: fileKey{user, c.Var("name")},
	}
	if op.account == nil {
		return op, controlapi.Fail(http.StatusNotFound, "%s", suggest.Unknown("account", user, settings.AccountNames()))
	}
	return op, nil
}

// useFile is withFile for the control API.
func useFile(c *controlapi.Call, use func(*sandbox.Tx, *file) error) error {
	op, err := operationOf(c)
	if err == nil {
		err = op.withFile(use)
	}
	if errors.Is(err, os.ErrNotExist) {
		return controlapi.Fail(http.StatusNotFound, "there is no file %q in %s", op.key.name, op.folder)
	}
	return err
}

func getFile(c *controlapi.Call) error {
	var content spool.Reader
	var size int64
	if err := useFile(c, func(_ *sandbox.Tx, f *file) (err error) {
		size = f.size
		content, err = f.content.Open()
		return err
	}); err != nil {
		return err
	}
	defer content.Close()
	c.Writer.Header().Set("Content-Type", "text/csv")
	c.Writer.Header().Set("Content-Disposition",
		mime.FormatMediaType("attachment", map[string]string{"filename": c.Var("name")}))
	http.ServeContent(c.Writer, c.Request, "", time.Time{}, io.NewSectionReader(content, 0, size))
	return nil
}

func deleteFile(c *controlapi.Call) error {
	return useFile(c, removeFile)
}

func (s *simulator) putFile(c *controlapi.Call) (view fileView, err error) {
	op, err := operationOf(c)
	if err != nil {
		return view, err
	}
	if op.folder != incoming || !isFileName(op.key.name) {
		return view, controlapi.Fail(http.StatusBadRequest,
			"files go into incoming only, under a plain name of at most %d bytes", maxNameBytes)
	}
	entry := newEntry("put", "/"+incoming+"/"+op.key.name)
	entry.Account = op.key.account
	u, err := s.beginUpload(op.world, op.account, op.key.name, entry)
	if err != nil {
		entry.Outcome = outcomeOf(err)
		c.World.Do(func(tx *sandbox.Tx) { tx.Record(entry) })
		return view, insufficientStorage(c, err)
	}
	if _, err := io.Copy(io.NewOffsetWriter(u, 0), c.Request.Body); err != nil {
		u.TransferError(err)
	}
	var malformed *batch.Rejection
	err = u.Close()
	switch {
	case errors.As(err, &malformed):
		problem := controlapi.Fail(http.StatusUnprocessableEntity, "%v", malformed)
		problem.Line = malformed.Line
		return view, problem
	case errors.Is(err, spool.ErrNoRoom):
		return view, insufficientStorage(c, err)
	case err != nil:
		return view, controlapi.Fail(http.StatusConflict, "%v", err)
	}
	c.World.Read(func(*sandbox.Tx) { view = viewFile(u.file) })
	return view, nil
}

// insufficientStorage reads the rest of the file first, since many clients hear no reply while they are sending.
func insufficientStorage(c *controlapi.Call, cause error) error {
	_, _ = io.CopyN(io.Discard, c.Request.Body, batch.MaxBytes)
	return controlapi.Fail(http.StatusInsufficientStorage, "%v", cause)
}
