package qas

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/base/ring"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/sims/qas/internal/spool"
)

const (
	incoming = "incoming"
	outgoing = "outgoing"

	maxFiles       = 10_000 // per sandbox; our own bound
	keptRejections = 1000
)

// stage is where a file is in its life.
type stage string

const (
	uploading  stage = "uploading"
	processing stage = "processing"
	stalled    stage = "stalled"
	done       stage = "done"
	rejected   stage = "rejected"
)

func (stage) Choices() (string, []string) {
	return "state", []string{"uploading", "processing", "stalled", "done", "rejected"}
}

type fileKey struct{ account, name string }

// file is an upload, and later its result.
type file struct {
	fileKey
	inbox   string // where its account is told of it
	serial  int
	stage   stage
	changed time.Time
	content spool.File // the input, and once done, the output
	size    int64
	reason  string // for its rejection

	output     spool.File // ready, but unseen until the job is done
	outputSize int64
	records    int
	results    map[mailbox.Validity]int
	timer      clock.Timer // ends the job, and then the retention
}

func (f *file) folder() string {
	switch f.stage {
	case done:
		return outgoing
	case rejected:
		return ""
	default:
		return incoming
	}
}

// folders are the files of all accounts of a world, under its lock.
//
// A name is in one folder at a time. An upload in progress hides an earlier
// file of its name, and replaces it only once it is accepted.
type folders struct {
	files      map[fileKey]*file
	uploads    map[fileKey]*file
	rejections ring.Log[*file]
	serial     int
}

func (fs *folders) get(key fileKey) *file { return cmp.Or(fs.uploads[key], fs.files[key]) }

// visible lists every file that is in a folder, oldest first.
func (fs *folders) visible() []*file {
	byName := maps.Clone(fs.files)
	maps.Copy(byName, fs.uploads)
	return slices.SortedFunc(maps.Values(byName), func(a, b *file) int { return a.serial - b.serial })
}

func (fs *folders) prepare() {
	if fs.files == nil {
		fs.files, fs.uploads = map[fileKey]*file{}, map[fileKey]*file{}
		fs.rejections.Bound = ring.Bound{Items: keptRejections, Bytes: keptRejections}
	}
}

func (fs *folders) begin(a *account, fileName string, content spool.File, now time.Time) *file {
	fs.prepare()
	fs.serial++
	key := fileKey{a.Username, strings.Clone(fileName)} // or it would keep the whole path that was sent
	fs.uploads[key] = &file{
		fileKey: key, inbox: a.inbox(), serial: fs.serial, stage: uploading, changed: now, content: content,
	}
	return fs.uploads[key]
}

// finish takes an upload out of incoming. It reports false if the upload has
// been deleted or overtaken by a later one of its name.
func (fs *folders) finish(f *file) bool {
	if fs.uploads[f.fileKey] != f {
		return false
	}
	delete(fs.uploads, f.fileKey)
	return true
}

// remove deletes a name, and so cancels its upload or job.
func (fs *folders) remove(tx *sandbox.Tx, key fileKey) {
	delete(fs.uploads, key)
	fs.removeStored(tx, key)
}

func (fs *folders) removeStored(tx *sandbox.Tx, key fileKey) {
	if f := fs.files[key]; f != nil {
		tx.Clock.Stop(&f.timer)
		f.unspool(tx)
		delete(fs.files, key)
	}
}

func (f *file) unspool(tx *sandbox.Tx) {
	for _, spooled := range []spool.File{f.content, f.output} {
		if spooled != nil {
			tx.AfterUnlock(spooled.Remove)
		}
	}
}

// Close implements sandbox.Closer. An upload in progress cleans up after itself.
func (fs *folders) Close(tx *sandbox.Tx) {
	for _, f := range fs.files {
		f.unspool(tx)
	}
	clear(fs.files)
	clear(fs.uploads)
}
