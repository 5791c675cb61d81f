package snapshot_test

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mockmail/mockmail/internal/engine/sandbox"
	"github.com/mockmail/mockmail/internal/front/server"
)

// This file looks inside, since a field that nobody saves may show from outside only once in a long while.
// It walks every field that a sandbox can reach. A new one fails the test until it is saved and some work
// sets it, or until it is listed here.

// notCompared has the fields that a walk leaves out, by the reason.
var notCompared = map[string]string{
	"wiring, which a new world gets anew": `
		Sandbox.registry Sandbox.admin Sandbox.keys Sandbox.weight World.mu World.view World.alarm World.cancel
		setting.box setting.ctx Tx.setting Tx.world Tx.Shelf
		Clock.OnPanic Store.clock Store.hooks Store.bound Message.store Log.Bound Log.OnEvict Log.shelved Stage.Clock
		Stage.Watch State.stage Roster.Stage Roster.Make Roster.CheckRoom Fault.plan Timer.job Dispatcher.ctx
		Dispatcher.host Dispatcher.clock Dispatcher.faults Dispatcher.client Dispatcher.memory Bound.Shelf
		letter.world mail.simulator`,
	"work that is under way, or real time": `
		Sandbox.used Sandbox.occupants Sandbox.revision Sandbox.deleted Sandbox.excused Tx.changed Tx.alarmFor Tx.owed
		Tx.deferred
		Tx.waiting Tx.staging Clock.base Clock.anchor Message.Hold Call.Hold Attempt.refused Attempt.hungUp
		Dispatcher.outlets Dispatcher.busy Dispatcher.posting Dispatcher.callers Dispatcher.workers folders.uploads
		conduct.lastPause`,
	"an index, a cache, or a counter of which only the order counts": `
		Store.indexed Store.byID Store.byRecipient Store.byAccount Store.byRef Roster.revision Set.book Set.indexed
		letter.links Message.links World.caches Clock.serial Clock.timers State.seed`,
	"only a hint about a client of this server": `Tx.removedWebhooks Sandbox.traffic`,
	"compared from outside, as part of the future": `
		setting.scenario Layer.root Layer.doc Layer.expect Message.Rule file.content file.output file.outputSize`,
	"in a test of its own": `origin.override Tx.restraint Dispatcher.paused cache.overflowed`,
}

// census has each field that walks have met, and whether it has ever been set.
type census map[string]bool

func (c census) neverSet() (fields []string) {
	for _, name := range slices.Sorted(maps.Keys(c)) {
		if !c[name] {
			fields = append(fields, name)
		}
	}
	return fields
}

// walk has a line for each value in a sandbox that is not zero.
func (c census) walk(s *server.Server, id string) []string {
	box := s.Sandboxes().Get(id)
	w := &walker{census: c, skipped: strings.Fields(strings.Join(slices.Collect(maps.Values(notCompared)), " "))}
	box.Peek().Read(func(tx *sandbox.Tx) {
		w.timers = field(reflect.ValueOf(tx.Clock).Elem(), "timers")
		w.value("", reflect.ValueOf(box))
		w.lines = append(w.lines, fmt.Sprint("timers: ", w.timers.Len(), ", bytes: ", tx.Shelf.Bytes()))
	})
	return w.lines
}

type walker struct {
	census
	skipped []string
	timers  reflect.Value // the clock's heap
	above   []any         // the pointers that lead here
	lines   []string
}

// field can be read even if it is not exported.
func field(v reflect.Value, name string) reflect.Value {
	if !v.CanAddr() {
		addressable := reflect.New(v.Type()).Elem()
		addressable.Set(v)
		v = addressable
	}
	f := v.FieldByName(name)
	return reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem()
}

func (w *walker) value(path string, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if v.IsNil() || v.Kind() == reflect.Pointer && slices.Contains(w.above, v.Interface()) {
			return
		} else if v.Kind() == reflect.Pointer {
			w.above = append(w.above, v.Interface())
			defer func() { w.above = w.above[:len(w.above)-1] }()
		}
		w.value(path, v.Elem())
	case reflect.Struct:
		w.object(path, v)
	case reflect.Map:
		w.entries(path, v)
	case reflect.Slice:
		if strings.HasSuffix(path, ".Tags") && !v.IsNil() { // the one list that differs from none when it is empty
			w.lines = append(w.lines, path)
		}
		if v.Type().Elem().Kind() == reflect.Uint8 && v.Len() > 0 {
			w.lines = append(w.lines, fmt.Sprintf("%s = %q", path, v))
			return
		}
		for i := range v.Len() {
			w.value(fmt.Sprintf("%s[%d]", path, i), v.Index(i))
		}
	default:
		if !v.IsZero() {
			w.lines = append(w.lines, fmt.Sprintf("%s = %#v", path, v))
		}
	}
}

func (w *walker) entries(path string, v reflect.Value) {
	var all []string
	for key, value := range v.Seq2() {
		keys, values := *w, *w
		keys.lines, values.lines = nil, nil
		keys.value("", key)
		at := path + "[" + strings.Join(keys.lines, ",") + "]"
		values.value(at, value)
		if !strings.HasSuffix(path, ".states") { // where a vendor that has not been used may have none, or an empty one
			all = append(all, at)
		}
		all = append(all, values.lines...)
	}
	slices.Sort(all)
	w.lines = append(w.lines, all...)
}

func (w *walker) object(path string, v reflect.Value) {
	kind, _, _ := strings.Cut(v.Type().Name(), "[")
	handled := []string{}
	switch kind {
	case "Time":
		if t := v.Interface().(time.Time); !t.IsZero() {
			w.lines = append(w.lines, path+" = "+t.UTC().String())
		}
		return
	case "Pointer":
		w.value(path, v.Addr().MethodByName("Load").Call(nil)[0])
		return
	case "Timer":
		if slot := int(field(v, "slot").Int()); slot > 0 {
			w.lines = append(w.lines,
				fmt.Sprint(path, " = ", field(v, "due"), " ", field(w.timers.Index(slot-1), "serial")))
		}
		handled = []string{"slot", "due"}
	case "Log":
		slots, head := field(v, "slots"), int(field(v, "head").Int())
		for i := range int(field(v, "count").Int()) {
			w.value(fmt.Sprintf("%s[%d]", path, i), slots.Index((head+i)%slots.Len()))
		}
		handled = []string{"slots", "head"}
	}
	for f := range v.Type().Fields() {
		if slices.Contains(handled, f.Name) || slices.Contains(w.skipped, kind+"."+f.Name) {
			continue
		}
		before := len(w.lines)
		w.value(path+"."+f.Name, field(v, f.Name))
		// A struct with tags is saved whole, and that of a library is not ours to exercise.
		if pkg := v.Type().PkgPath(); strings.Contains(pkg, "mockmail") && f.Tag == "" && !f.Anonymous {
			name := pkg[strings.LastIndex(pkg, "/")+1:] + "." + kind + "." + f.Name
			w.census[name] = w.census[name] || len(w.lines) > before
		}
	}
}
