package qas

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/message"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/engine/snapshot"
	"github.com/mockmail/mockmail/sims/qas/internal/spool"
)

// QAS's folder of a snapshot. An upload in progress is left out, as a restart of the real server would lose it.
type (
	savedQuota struct {
		Account string           `cbor:"account"`
		IP      string           `cbor:"ip"`
		Meter   fault.SavedMeter `cbor:"meter"`
	}
	savedRetry struct {
		Account string `cbor:"account"`
		Address string `cbor:"address"`
		retry
	}
	// savedFile has its content, and its output if that is still to be shown, in files that are named by its serial.
	savedFile struct {
		Account string                   `cbor:"account"`
		Name    string                   `cbor:"name"`
		Inbox   string                   `cbor:"inbox"`
		Serial  int                      `cbor:"serial"`
		Stage   stage                    `cbor:"stage"`
		Changed time.Time                `cbor:"changed"`
		Size    int64                    `cbor:"size"`
		Reason  string                   `cbor:"reason,omitempty"`
		Records int                      `cbor:"records,omitempty"`
		Results map[mailbox.Validity]int `cbor:"results,omitempty"`
		Timer   *clock.Mark              `cbor:"timer,omitempty"`
	}
)

func (f *file) contentName() string { return fmt.Sprintf("files/%d.csv", f.serial) }
func (f *file) outputName() string  { return fmt.Sprintf("files/%d-result.csv", f.serial) }

func save(tx *sandbox.Tx, _ []*message.Message, out *snapshot.Folder) {
	st := stateOf(tx)
	snapshot.PutMap(out, "quotas", st.quotas, func(who asker, m *fault.Meter) savedQuota {
		return savedQuota{who.account, who.address, m.Save()}
	})
	snapshot.PutMap(out, "retries", st.retries, func(who asker, r *retry) savedRetry {
		return savedRetry{who.account, who.address, *r}
	})
	describe := func(f *file) *savedFile {
		return &savedFile{
			f.account, f.name, f.inbox, f.serial, f.stage, f.changed, f.size, f.reason, f.records, f.results,
			tx.Clock.Mark(&f.timer),
		}
	}
	snapshot.Put(out, "serial", st.serial)
	snapshot.PutLog(out, "rejections", &st.rejections, describe)
	snapshot.PutMap(out, "files", st.files, func(_ fileKey, f *file) *savedFile {
		putSpooled(out, f.contentName(), f.content, f.size)
		if f.output != nil {
			putSpooled(out, f.outputName(), f.output, f.outputSize)
		}
		return describe(f)
	})
}

// putSpooled opens the file now, since it may be removed as soon as the lock is released.
func putSpooled(out *snapshot.Folder, name string, spooled spool.File, size int64) {
	content, err := spooled.Open()
	if err != nil {
		out.Fail(fmt.Errorf("a batch file cannot be read: %w", err))
		return
	}
	out.PutFile(name, struct {
		io.Reader
		io.Closer
	}{io.NewSectionReader(content, 0, size), content})
}

func (s *simulator) load(tx *sandbox.Tx, in *sandbox.Loading) (err error) {
	st := stateOf(tx)
	st.prepare()
	if st.serial, err = snapshot.Get[int](in.Source, "serial"); err != nil {
		return err
	}
	return cmp.Or(
		snapshot.Each(in.Source, "quotas", func(q *savedQuota) error {
			meter, err := q.Meter.Load()
			*st.quotas.of(asker{in.Account(q.Account), q.IP}) = *meter
			return err
		}),
		snapshot.Each(in.Source, "retries", func(r *savedRetry) error {
			*st.retries.of(asker{in.Account(r.Account), r.Address}) = r.retry
			return nil
		}),
		snapshot.GetLog(in.Source, "rejections", &st.rejections, "", func(v *savedFile) (*file, error) {
			return v.load(in, rejected)
		}),
		s.loadFiles(tx, in),
	)
}

func (v *savedFile) load(in *sandbox.Loading, stages ...stage) (*file, error) {
	if !isFileName(v.Name) || v.Name == "" || !slices.Contains(stages, v.Stage) {
		return nil, fmt.Errorf("the file %.200q has no plain name, or cannot be %.20q there", v.Name, v.Stage)
	}
	return &file{
		fileKey: fileKey{in.Account(v.Account), v.Name}, inbox: v.Inbox, serial: v.Serial, stage: v.Stage,
		changed: v.Changed, size: v.Size, reason: v.Reason, records: v.Records, results: v.Results,
	}, nil
}

func (s *simulator) loadFiles(tx *sandbox.Tx, in *sandbox.Loading) error {
	fs, serials := &stateOf(tx).folders, map[int]bool{}
	return snapshot.Each(in.Source, "files", func(v *savedFile) error {
		f, err := v.load(in, processing, stalled, done)
		if err != nil {
			return err
		}
		if fs.files[f.fileKey] != nil || serials[f.serial] || len(fs.files) == maxFiles {
			return errors.New("it has a file twice, or too many")
		}
		fs.files[f.fileKey], serials[f.serial] = f, true // first, so that what is spooled goes with the world
		f.content, f.size, err = s.respool(in, f.contentName())
		f.outputSize = f.size
		if err == nil && f.stage != done {
			f.output, f.outputSize, err = s.respool(in, f.outputName())
		}
		if err != nil {
			return err
		}
		return tx.Resume(&f.timer, v.Timer, f.moveOn)
	})
}

func (s *simulator) respool(in *sandbox.Loading, name string) (spooled spool.File, size int64, err error) {
	content, size, err := in.Open(name)
	if err != nil {
		return nil, 0, err
	}
	defer content.Close()
	if spooled, err = s.spool.Create(); err == nil {
		_, err = io.Copy(io.NewOffsetWriter(spooled, 0), content)
		err = cmp.Or(err, spooled.Close())
	}
	if errors.Is(err, spool.ErrNoRoom) {
		err = fmt.Errorf("%w: %w", snapshot.ErrTooLarge, err)
	}
	return spooled, size, in.Blame(name, err)
}
