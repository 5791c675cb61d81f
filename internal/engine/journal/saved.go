package journal

import (
	"errors"
	"slices"

	"github.com/mockmail/mockmail/internal/engine/snapshot"
)

// Save puts the journal into a snapshot.
func (j *Journal) Save(f *snapshot.Folder) {
	snapshot.PutLog(f, "requests", &j.Requests, snapshot.Itself)
	snapshot.PutLog(f, "findings", &j.Errors, snapshot.Itself)
	snapshot.PutLog(f, "warnings", &j.Warnings, snapshot.Itself)
}

// Load fills an empty journal. Rename gives an account the name that it has now; what a request bore stays as it was.
func (j *Journal) Load(s *snapshot.Source, rename func(vendor, account string) string) error {
	const flag = "--max-journal"
	err := snapshot.GetLog(s, "requests", &j.Requests, flag, func(r *Request) (*Request, error) {
		if r.ID != j.Requests.Added()+1 ||
			slices.ContainsFunc(r.Findings, func(f *Finding) bool { return !f.sound() }) {
			return nil, errors.New("a request is out of its order, or has a broken finding")
		}
		r.Account = rename(r.Vendor, r.Account)
		return r, nil
	})
	if err == nil {
		err = snapshot.GetLog(s, "findings", &j.Errors, flag, checked(Error))
	}
	if err == nil {
		err = snapshot.GetLog(s, "warnings", &j.Warnings, flag, checked(Warning))
	}
	return err
}

func (f *Finding) sound() bool { return f != nil && (f.Severity == Error || f.Severity == Warning) }

func checked(severity Severity) func(*Finding) (*Finding, error) {
	return func(f *Finding) (*Finding, error) {
		if f.Severity != severity {
			return nil, errors.New("a finding has the wrong severity")
		}
		return f, nil
	}
}
