package qas

import (
	"fmt"
	"strings"

	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/mailbox"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/mail/mimemsg"
	"github.com/mockmail/mockmail/internal/simkit/controlapi"
	"github.com/mockmail/mockmail/sims/qas/internal/batch"
)

const resultRetention = 30 * clock.Day

func (u *upload) startJob(tx *sandbox.Tx, result outcome) {
	f := u.file
	fs := &stateOf(tx).folders
	fs.removeStored(tx, f.fileKey) // the last upload of a name wins
	fs.files[f.fileKey] = f
	f.stage, f.changed, f.outputSize = processing, tx.Clock.Now(), result.size
	f.records, f.results = result.summary.Records, result.summary.Results
	if line := result.summary.SecondHeader; line > 0 {
		u.entry.Findings = append(u.entry.Findings, secondHeader.Found("line %d of %q looks like the header, "+
			"but the line above has a field named email too, and is taken for it", line, f.name))
	}
	if empty := result.summary.EmptyLines; empty.Count > 0 {
		u.entry.Findings = append(u.entry.Findings, emptyLine.Found("line %d of %q is empty and gets no row in the "+
			"results, so they are shorter than the file; empty lines in all: %d", empty.First, f.name, empty.Count))
	}
	takes := configOf(tx).JobTime
	if stall := hit(tx, u.entry, fault.Stall); stall != nil {
		f.stage, takes = stalled, takes+stall.By
		if stall.By == 0 {
			return
		}
	}
	tx.Schedule(&f.timer, f.changed.Add(takes.Std()), f.moveOn)
}

// moveOn is the work of a file's timer.
func (f *file) moveOn(tx *sandbox.Tx) {
	if f.stage == done {
		stateOf(tx).removeStored(tx, f.fileKey)
	} else {
		f.finishJob(tx)
	}
}

// finishJob moves a file from incoming to outgoing in one step.
func (f *file) finishJob(tx *sandbox.Tx) {
	tx.AfterUnlock(f.content.Remove)
	f.stage, f.changed, f.content, f.size, f.output = done, tx.Clock.Now(), f.output, f.outputSize, nil
	tx.Schedule(&f.timer, f.changed.Add(resultRetention), f.moveOn)

	var text strings.Builder
	fmt.Fprintf(&text, "The results of %s are in the outgoing folder, where they stay for 30 days.\n\nRecords: %d\n",
		f.name, f.records)
	for _, result := range controlapi.Choices(mailbox.Verified) {
		fmt.Fprintf(&text, "%s: %d\n", result, f.results[mailbox.Validity(result)])
	}
	f.notify(tx, "Validation complete: "+f.name, text.String())
}

// reject tells the cause in every place, since many SFTP clients show only "Failure".
func (u *upload) reject(tx *sandbox.Tx, why *batch.Rejection) {
	f := u.file
	f.stage, f.changed, f.reason = rejected, tx.Clock.Now(), why.Error()
	stateOf(tx).rejections.Add(f, 0)
	u.entry.Findings = append(u.entry.Findings, fileRejected.Found("%q is rejected at %v", f.name, why))
	f.notify(tx, "File rejected: "+f.name,
		fmt.Sprintf("%s was rejected at line %d: %s.\n\n%s\n", f.name, why.Line, why.Cause, why.Remedy))
}

func (f *file) notify(tx *sandbox.Tx, subject, text string) {
	tx.Notify(name, f.account, mimemsg.Mail{
		From:    mimemsg.Party{Name: "Email Validate", Address: "no-reply@qasemail.qas.com"},
		To:      mimemsg.Party{Address: f.inbox},
		Subject: subject, Bodies: []mimemsg.Part{mimemsg.Text(text)},
	})
}
