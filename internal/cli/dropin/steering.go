package dropin

import (
	"fmt"
	"maps"
	"net"
	"slices"
	"strings"
)

// steeringFile tells the hooks what to do. It is tab-separated, since Ruby and Perl would have to load a library for
// JSON. A hook takes the first that it can read: the one in the client's private folder, the one in the client's
// folder, which has no password, or the one beside the hook, which is for a program that has outlived its run.
// The client's folder is in MOCKMAIL_CLIENT_DIR, or failing that, in the hook's own variable (see hookSettings).
//
//	host        NAME         MARKER           the name resolves to this address
//	route       MARKER:PORT  HOST  PORT       a connection goes there instead; with no route, to a closed port
//	variable    NAME         OURS  THEIRS     a proxy variable, and what the runtime's own code is to see;
//	                                          an empty OURS stands for MOCKMAIL_URL
//	proxy       HOST:PORT                     mockmail's proxy
//	relay       URL                           the Relay, if there is one
//	hook        NAME         OURS  SEPARATOR  a child's variable must have OURS, unless it starts with Perl's -T
//	wrappers    NAME         FOLDER           goes first on the PATH of a child that may replace that variable
//	permission  FLAGS                         let Node's permission model read the hook and this file
//	file        NAME                          a variable to delete if its file cannot be read
//	notice      TEXT                          to print at each connection to a vendor
//
// Under isolation the hooks only add trust, so there are no rows but the files.
const steeringFile = "steering.tsv"

type table []byte

var unfitForTable = strings.NewReplacer("\t", " ", "\r", " ", "\n", " ")

func (t *table) row(fields ...string) {
	for i := range fields {
		fields[i] = unfitForTable.Replace(fields[i])
	}
	*t = append(*t, strings.Join(fields, "\t")+"\n"...)
}

// steering is the table of a client's folder.
func (b *builder) steering(private bool) []byte {
	if b.Isolated {
		return nil
	}
	t := b.commonRows(b.hookDir, b.dir)
	for _, r := range b.Routes() {
		if host, port, err := net.SplitHostPort(r.Target); err == nil {
			t.row("route", fmt.Sprintf("%s:%d", r.Marker, r.Port), host, port)
		}
	}
	for _, v := range b.proxyVariables() {
		if theirs := b.withoutOurProxy(v.Name); private || !strings.Contains(theirs, "@") {
			t.row("variable", v.Name, v.Value, theirs)
		}
	}
	t.row("proxy", b.Addresses["http"])
	if b.Relay != "" && private {
		t.row("relay", b.Relay)
	}
	t.row("hook", javaVariable, b.javaOptions, " ")
	t.row("permission", b.nodePermission())
	for _, variable := range slices.Sorted(maps.Keys(wrappedPrograms)) {
		t.row("wrappers", variable, wrapperFolder(b.hookDir, variable))
	}
	return t
}

// steeringWithoutServer is the table beside the hooks. It has the vendors' hosts and no routes, so that a program
// that cannot find its server does not go on to a real vendor.
func (s Setup) steeringWithoutServer(hookDir string) []byte {
	var t table
	if !s.Isolated {
		t = s.commonRows(hookDir, "")
		for _, name := range proxyNames {
			t.row("variable", name, "", "")
		}
		t.row("notice", "mockmail: this connection to a vendor is refused, since the run that started the program "+
			"has ended, or the program cannot read the folder that "+folderVariable+" should name")
	}
	for _, name := range bundleNames {
		t.row("file", name)
	}
	return t
}

func (s Setup) commonRows(hookDir, clientDir string) (t table) {
	for _, r := range s.Routes() {
		t.row("host", r.Host, r.Marker.String())
	}
	for _, h := range hookSettings(hookDir, clientDir, s.Isolated) {
		t.row("hook", h.variable, h.value, h.separator)
	}
	return t
}
