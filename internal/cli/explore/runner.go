package explore

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/cli/archive"
	"github.com/mockmail/mockmail/internal/cli/host"
	"github.com/mockmail/mockmail/internal/cli/launch"
	"github.com/mockmail/mockmail/internal/engine/clock"
	"github.com/mockmail/mockmail/internal/engine/sandbox"
)

// outcome is one run of the command.
type outcome struct {
	trace     *trace
	seed      int64
	code      int           // the command's
	checkCode int           // that of --check, which runs only after a command that has succeeded
	timedOut  time.Duration // the timeout, if the command did not end within it
	stopped   bool          // it was ended before it had finished, for another reason
	began     time.Time
	took      time.Duration
	output    string // the end of what the commands printed

	checkTimedOut bool
	unsteered     []string         // what may have led its clients past mockmail
	archive       *archive.Archive // its sandboxes, if it was to keep them
}

// failure says how the run has failed, or is empty.
func (o *outcome) failure() string {
	switch {
	case o.timedOut > 0:
		return fmt.Sprintf("the command does not end within %s", clock.Duration(o.timedOut))
	case o.stopped:
		return "the command is stopped"
	case o.code != 0:
		return fmt.Sprintf("the command exits with %d", o.code)
	case o.checkTimedOut:
		return "--check does not end within --timeout"
	case o.checkCode != 0:
		return fmt.Sprintf("--check exits with %d", o.checkCode)
	}
	return ""
}

// attempt is one run's server and processes.
type attempt struct {
	*host.Host
	family  *launch.Family
	log     *os.File
	job     int
	timeout time.Duration
}

// run runs the command once under a script, with a server of its own. It is safe for concurrent use.
func (e *explorer) run(ctx context.Context, s script, job int) (*outcome, error) {
	return e.runKeeping(ctx, s, job, nil)
}

// runKeeping is run with an archive for its sandboxes, unless that is nil.
func (e *explorer) runKeeping(ctx context.Context, s script, job int, keep *archive.Archive) (*outcome, error) {
	e.runs.Add(1)
	running, stop := context.WithCancel(ctx)
	defer stop()
	var watch *storms
	if e.clean != nil {
		watch = &storms{clean: e.clean, stop: stop, recent: map[call][]time.Time{}}
	}
	config, t := e.Host, newTrace(e.refusers, watch, e.Host.Server.Limits.WithDefaults().Messages)
	config.Server.Observers = []sandbox.Observer{t}
	if keep != nil {
		config.Server.Observers = append(config.Server.Observers, keep)
	}
	h, err := host.Start(config)
	if err != nil {
		return nil, err
	}
	o := &outcome{trace: t, seed: h.Server.Seed, archive: keep}
	defer func() {
		h.Close()
		o.unsteered = h.UnsteeredCauses()
	}()
	// A file, since a pipe would keep the run waiting for whatever the command has left running.
	log, err := os.Create(filepath.Join(h.Folder(), "output"))
	if err != nil {
		return nil, err
	}
	defer log.Close()
	a := &attempt{h, launch.NewFamily(), log, job, e.timeout}
	defer a.family.End()
	err = e.play(running, a, s, o)
	o.output = tail(log)
	return o, err
}

// play lets faults strike the command alone, and not --before or --check.
func (e *explorer) play(ctx context.Context, a *attempt, s script, o *outcome) error {
	if e.Before != "" {
		code, late, err := a.execute(ctx, launch.Shell(e.Before))
		switch {
		case err != nil:
			return err
		case late:
			return fmt.Errorf("--before does not end within %s:\n%s", clock.Duration(a.timeout), tail(a.log))
		case code != 0 && ctx.Err() == nil:
			return fmt.Errorf("--before exits with %d:\n%s", code, tail(a.log))
		}
	}
	overlay, err := s.overlay()
	if err == nil {
		err = a.Server.Overlay(overlay)
	}
	if err != nil {
		return err
	}
	o.began = time.Now()
	o.trace.listen(true)
	code, late, err := a.execute(ctx, exec.Command(e.Command[0], e.Command[1:]...))
	o.trace.listen(false)
	o.code, o.took = code, time.Since(o.began)
	if o.archive != nil { // while the sandboxes still have their faults
		o.archive.End(a.Server.Sandboxes())
	}
	if late {
		o.timedOut = a.timeout
	}
	if err == nil && code == 0 && e.Check != "" {
		if err = a.Server.Overlay(nil); err == nil {
			o.checkCode, o.checkTimedOut, err = a.execute(ctx, launch.Shell(e.Check))
		}
	}
	o.stopped = ctx.Err() != nil
	return err
}

func (a *attempt) execute(ctx context.Context, child *exec.Cmd) (code int, timedOut bool, err error) {
	limited, cancel := context.WithTimeout(ctx, a.timeout)
	defer cancel()
	child.Stdout, child.Stderr = a.log, a.log
	child.Env = append(a.Environ(), "MOCKMAIL_JOB="+strconv.Itoa(a.job))
	code, err = a.Run(context.WithoutCancel(ctx), child, a.family.Adopt(limited, child))
	return code, code != 0 && limited.Err() != nil && ctx.Err() == nil, err
}

// keptOutput is enough for a stack trace or a test runner's summary.
const keptOutput = 8 << 10

func tail(log *os.File) string {
	info, err := log.Stat()
	if err != nil {
		return err.Error()
	}
	end := make([]byte, min(info.Size(), keptOutput))
	n, _ := log.ReadAt(end, info.Size()-int64(len(end))) // what cannot be read is left out
	return strings.TrimRight(string(end[:n]), "\n")
}
