package qas

import (
	"errors"
	"net"
	"slices"

	"github.com/mockmail/mockmail/internal/base/limits"
	"github.com/mockmail/mockmail/internal/engine/fault"
	"github.com/mockmail/mockmail/internal/engine/journal"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// hit returns the first fault of the given kinds that strikes now, and notes it
// in the journal's entry.
func hit(tx *sandbox.Tx, entry *journal.Request, kinds ...fault.SFTP) *fault.Fault {
	return strike(tx, entry, entry.Account, func(s *fault.Spec) bool { return slices.Contains(kinds, s.SFTP) })
}

func refusesLogin(s *fault.Spec) bool { return s.Revoke || s.SFTP == fault.RefuseLogin }

// revoked reports that the account of a session that is open has been revoked since.
func revoked(w *sandbox.World, entry *journal.Request) (is bool) {
	w.Read(func(tx *sandbox.Tx) {
		is = strike(tx, entry, entry.Account, func(s *fault.Spec) bool { return s.Revoke }) != nil
	})
	return is
}

func strike(tx *sandbox.Tx, entry *journal.Request, user string, wanted func(*fault.Spec) bool) *fault.Fault {
	f := tx.Faults.First(&fault.Target{Vendor: name, Account: user}, wanted)
	if f != nil {
		entry.Faults = append(entry.Faults, f.ID)
	}
	return f
}

// transferLimit is a fault that ends a transfer after so many bytes. The zero value is none.
type transferLimit struct {
	fault  *fault.Fault
	client *client
}

// caused reports that a transfer's error is the work of a fault, be it one that has cut another transfer's connection.
func (l transferLimit) caused(err error) bool {
	return errors.Is(err, errDiskFull) || l.client != nil && l.client.cut.Load()
}

// check fails a transfer that would reach the given offset.
func (l transferLimit) check(end int64) error {
	switch {
	case l.fault == nil || end <= int64(l.fault.ByteCount(0)):
		return nil
	case l.fault.SFTP == fault.DiskFull:
		return errDiskFull
	}
	l.client.cut.Store(true)
	limits.Reset(l.client.conn)
	return net.ErrClosed
}
