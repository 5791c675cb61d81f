package qas

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/sims/qas/internal/batch"
	"github.com/mockmail/mockmail/sims/qas/internal/spool"
)

var (
	errDiskFull  = errors.New("no space left on device")
	errWithdrawn = errors.New("the file was deleted or uploaded anew meanwhile")
)

// upload is a file on its way into incoming. Writes come in any order and from many goroutines.
type upload struct {
	spool *spool.Spool
	world *sandbox.World
	file  *file
	input spool.File
	entry *journal.Request
	limit transferLimit

	mu      sync.Mutex
	written int64
	size    int64
	failure error // the first
}

func (s *simulator) beginUpload(
	w *sandbox.World, a *account, fileName string, entry *journal.Request,
) (*upload, error) {
	input, err := s.spool.Create()
	if err != nil {
		entry.Findings = append(entry.Findings, notProcessed(fileName, err))
		return nil, err
	}
	u := &upload{spool: s.spool, world: w, input: input, entry: entry}
	w.Do(func(tx *sandbox.Tx) {
		if fs := &stateOf(tx).folders; len(fs.files)+len(fs.uploads) < maxFiles {
			u.file = fs.begin(a, fileName, input, tx.Clock.Now())
		}
	})
	if u.file == nil {
		_ = input.Close()
		input.Remove()
		entry.Findings = append(entry.Findings,
			journal.OverLimit.Found("a sandbox holds at most %d files; delete some", maxFiles))
		return nil, errDiskFull
	}
	return u, nil
}

// notProcessed is the finding of an upload that has failed for another reason than its content.
func notProcessed(fileName string, cause error) *journal.Finding {
	rule := uploadCut
	if errors.Is(cause, spool.ErrNoRoom) {
		rule = spoolFull
	}
	return rule.Found("%q is not processed: %v", fileName, cause)
}

func (u *upload) WriteAt(p []byte, offset int64) (n int, err error) {
	end := offset + int64(len(p))
	if offset < 0 || offset > batch.MaxBytes || end > batch.MaxBytes {
		err = &batch.Rejection{Line: 1, Cause: "the file is over 2 GB", Remedy: "Split it."}
	} else {
		err = u.limit.check(end)
	}
	if err == nil {
		n, err = u.input.WriteAt(p, offset)
	}
	if err != nil {
		u.TransferError(err)
		return n, err
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.written, u.size = u.written+int64(n), max(u.size, end)
	u.world.Read(func(*sandbox.Tx) { u.file.size = u.size })
	return n, nil
}

func (u *upload) end() int64 {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.size
}

// TransferError marks the upload as aborted. pkg/sftp calls Close all the same.
func (u *upload) TransferError(err error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.failure == nil {
		u.failure = err
	}
}

// Close checks the file and starts its job, or says why not.
func (u *upload) Close() (err error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	var result outcome
	err = u.failure
	if err == nil && u.written < u.size {
		err = fmt.Errorf("only %d of its %d bytes were written; an upload cannot be resumed", u.written, u.size)
	}
	if err == nil {
		err = u.world.Shield(func() error { // so that the file is cleared away in any case
			result, err = u.process()
			return err
		})
	}
	_ = u.input.Close() // it has been read back whole, or is not wanted
	u.world.Do(func(tx *sandbox.Tx) {
		u.file.output = result.output
		var malformed *batch.Rejection
		switch current := stateOf(tx).finish(u.file); {
		case err == nil && current && !tx.Ended():
			u.startJob(tx, result)
		case errors.As(err, &malformed):
			u.reject(tx, malformed)
		case err == nil:
			err = errWithdrawn
		case !u.limit.caused(err) && !errors.Is(err, sandbox.ErrEnded):
			u.entry.Findings = append(u.entry.Findings, notProcessed(u.file.name, err))
		}
		if err != nil {
			u.file.unspool(tx)
		}
		u.entry.Body.Size, u.entry.Outcome = int(u.size), outcomeOf(err)
		tx.Record(u.entry)
	})
	return err
}

// outcome is a file that has passed, and its results.
type outcome struct {
	output  spool.File
	size    int64
	summary batch.Summary
}

// process does all of a job's work at once. Its timer only has to show the result.
func (u *upload) process() (result outcome, err error) {
	job := batch.Job{AnyEnds: configOf(u.world).Quirks.AnyLineEnds}
	u.world.Read(func(tx *sandbox.Tx) { job.Mailboxes = tx.Mailboxes.Book(name) })
	if result, err = u.run(job); err != nil {
		return result, err
	}
	var lossy *fault.Fault
	u.world.Read(func(tx *sandbox.Tx) {
		for asked, n := range result.summary.Asked {
			asked.Validated(n)
		}
		lossy = hit(tx, u.entry, fault.MissingRows)
	})
	if lossy == nil {
		return result, nil
	}
	result.output.Remove()
	job.StopAfter = new(result.summary.Records - lossy.RowCount())
	return u.run(job)
}

func (u *upload) run(job batch.Job) (result outcome, err error) {
	output, err := u.spool.Create()
	if err != nil {
		return outcome{}, err
	}
	defer func() { // after a panic too
		if result.output == nil {
			output.Remove()
		}
	}()
	writer := io.NewOffsetWriter(output, 0)
	summary, err := job.Run(whileAlive{io.NewSectionReader(u.input, 0, u.size), u.world}, writer)
	if err = errors.Join(err, output.Close()); err != nil {
		return outcome{}, err
	}
	size, err := writer.Seek(0, io.SeekCurrent)
	return outcome{output, size, summary}, err
}

// whileAlive stops reading when its world ends, so that a large file cannot delay a shutdown.
type whileAlive struct {
	io.Reader
	world *sandbox.World
}

func (r whileAlive) Read(p []byte) (int, error) {
	if r.world.Ended() {
		return 0, sandbox.ErrEnded
	}
	return r.Reader.Read(p)
}
