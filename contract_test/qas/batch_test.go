package qas_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/pkg/sftp"
	"golang.org/x/crypto/ssh"

	"github.com/mockmail/mockmail/contract_test/internal/rig"
)

func TestQASBatchMovesFromIncomingToOutgoing(t *testing.T) {
	r := rig.Start(t, "")
	b := r.SFTP()
	rig.NoError(t, b.Put("/incoming/list.csv", rig.SmallCSV))
	rig.NoError(t, b.Chtimes("incoming/list.csv", time.Now(), time.Now()))
	rig.Equal(t, rig.Must(b.Stat("incoming/list.csv")).Size(), int64(len(rig.SmallCSV)))
	r.Advance("1999ms")
	b.Holds("list.csv |")
	rig.Equal(t, rig.Must(b.Read("incoming/list.csv")), rig.SmallCSV)
	_, err := b.Read("outgoing/list.csv")
	rig.Equal(t, errors.Is(err, os.ErrNotExist), true)
	r.Get("/messages").Has(`{"total":0}`)
	r.Advance("1ms")
	b.Holds("| list.csv")
	rig.Equal(t, rig.Must(b.Read("outgoing/list.csv")), rig.SmallResult)
	rig.Equal(t, rig.Must(b.Stat("outgoing/list.csv")).Size(), int64(len(rig.SmallResult)))
	r.Message(r.Get("/messages?vendor=qas").At("items.0.id")).Has(
		`{"to":"customer@example.com","subject":"Validation complete: list.csv","text":"~.*Records: 2.*verified: 1.*"}`)
	r.NoFindings()
}

func TestQASBatchKeepsColumnsByteForByte(t *testing.T) {
	r := rig.Start(t, "mailboxes: [{match: trap@gmail.com, like: spamtrap}, {match: maybe@gmail.com, like: greylist}]")
	rig.Equal(t, r.RoundTrip("\xef\xbb\xbfid, EMail ,note\r\n"+
		"007,jo@hotmial.com,\"a, \"\"b\"\"\r\nc\nd\"\r\n\r\n"+
		"2,,caf\xe9\r\n"+
		"3,fake address@gmal.com, =1+1 \r\n"+
		"4,=cmd@gmial.com,\r\n"+
		"5,trap@gmial.com,\r\n"+
		"5,maybe@gmial.com,\r\n"+
		"6,slow@mockmail.test,last"),
		"\xef\xbb\xbf"+`"id"," EMail ","note","result","correction"`+"\r\n"+
			`"007","jo@hotmial.com","a, ""b""`+"\r\nc\nd"+`","illegitimate","jo@hotmail.com"`+"\r\n"+
			`"2","","caf`+"\xe9"+`","undeliverable",""`+"\r\n"+
			`"3","fake address@gmal.com"," =1+1 ","undeliverable","fakeaddress@gmail.com"`+"\r\n"+
			`"4","=cmd@gmial.com","","illegitimate",""`+"\r\n"+
			`"5","trap@gmial.com","","illegitimate",""`+"\r\n"+
			`"5","maybe@gmial.com","","illegitimate","maybe@gmail.com"`+"\r\n"+
			`"6","slow@mockmail.test","last","unknown",""`+"\r\n")
	rig.Equal(t, r.RoundTrip("email"), rig.ResultHeader)
	r.NoFindings()
	r.RoundTrip("Report, email\r\nemail,n\r\na@example.com,1\r\n")
	r.Found("qas-second-header", "line 2")
}

func TestQASBatchWarnsOfEmptyLinesInOneColumn(t *testing.T) {
	r := rig.Start(t, "")
	r.RoundTrip("\r\nemail\r\n\"\"\r\na@example.com\r\n")
	r.RoundTrip("id,email\r\n\r\n1,a@example.com\r\n")
	r.Get("/findings?severity=all").Has(`{"total":0}`)
	rig.Equal(t, r.RoundTrip("email\r\na@example.com\r\n\r\nbounce@mockmail.test\r\n\r\n"), rig.SmallResult)
	r.Get("/findings?severity=all").
		Has(`{"items":[{"code":"qas-empty-line","severity":"warning","message":"~line 3 of .list.csv. .*: 2"}]}`)
}

func TestQASBatchRejectsMalformedFilesByName(t *testing.T) {
	r := rig.Start(t, "")
	b := r.SFTP()
	for content, cause := range map[string]string{
		"email\na@example.com\n":                 "line 1: the record ends with LF alone",
		"email\r\n\"a\r\nb\"\r\nc@example.com\n": "line 4: the record ends with LF alone",
		"email\ra@example.com\r":                 "line 1: the record ends with CR alone",
		"\xff\xfee\x00m\x00":                     "line 1: the file is in UTF-16",
		"e\x00m\x00":                             "line 1: the file is in UTF-16",
		"name;email\r\na;a@example.com\r\n":      "line 1: the fields are separated by semicolons",
		"\"name\";\"email\"\r\n":                 "line 1: the fields are separated by semicolons",
		"name\temail\r\n":                        "line 1: the fields are separated by tabs",
		"Customers\r\n\r\nname,email\r\n": "line 1: a title or other text stands above the header, " +
			"which is on line 3",
		"name,e-mail\r\n":                             "line 1: no column is named email",
		"a@example.com\r\n":                           "line 1: no column is named email",
		"email,Email\r\n":                             "line 1: two columns are named email",
		"email,Result\r\n":                            `line 1: the column name "Result" is reserved`,
		"correction,email\r\n":                        `line 1: the column name "correction" is reserved`,
		"name,email\r\na,a@example.com\r\nb\r\n":      "line 3: the row is ragged",
		"email\r\na@example.com,\r\n":                 "line 2: the row is ragged",
		"name,email\r\n5\" disk,a@example.com\r\n":    "line 2: there is a stray quote",
		"name,email\r\n\"a\"b,a@example.com\r\n":      "line 2: there is a stray quote",
		"email\r\n\"a@example.com\r\nb\r\n":           "line 2: a quote opens a field and is never closed",
		"email\r\n" + strings.Repeat("x", 1<<20) + "": "line 2: a record is over 1 MiB",
		"PK\x03\x04workbook":                          "line 1: the file is a zip archive or an Excel workbook",
		"\xd0\xcf\x11\xe0":                            "line 1: the file is an Excel workbook",
		"":                                            "line 1: the file is empty",
	} {
		rig.Fails(t, b.Put("incoming/bad.csv", content), strings.ReplaceAll(cause, `"`, `\"`))
		r.Found("qas-file-rejected", cause)
		r.Message(r.Get("/messages").At("items.0.id")).
			Has(`{"subject":"File rejected: bad.csv","text":` + rig.Quote("~.*"+cause+".*") + `}`)
		b.Holds("|")
	}
	r.Advance("1m")
	b.Holds("|")
}

func TestQASBatchHasAtMostAMillionRecordsAndTwoGB(t *testing.T) {
	r := rig.Start(t, "")
	million := "email\r\n" + strings.Repeat("\"\"\r\n", 1_000_000)
	r.Control("PUT", "/qas/files/incoming/fits.csv", million).OK(201)
	r.Control("PUT", "/qas/files/incoming/over.csv", million+"x").OK(422).Has(`{"line":1000002}`)
	f := rig.Must(r.SFTP().Create("incoming/far.csv"))
	rig.Must(f.WriteAt([]byte("x"), 2<<30-1))
	_, err := f.WriteAt([]byte("x"), 2<<30)
	rig.Fails(t, err, "over 2 GB")
	rig.Fails(t, f.Close(), "over 2 GB")
}

func TestQASBatchFolderRules(t *testing.T) {
	r := rig.Start(t, "")
	b := r.SFTP()
	rig.NoError(t, b.Put("incoming/a.csv", rig.SmallCSV))
	for i, err := range []error{
		b.Put("a.csv", rig.SmallCSV), b.Put("outgoing/a.csv", rig.SmallCSV),
		b.Put("incoming/sub/a.csv", rig.SmallCSV), b.Put("incoming/../../../tmp/a.csv", rig.SmallCSV),
		b.Rename("incoming/a.csv", "incoming/b.csv"),
		b.PosixRename("incoming/a.csv", "outgoing/a.csv"), b.Rename("incoming", "other"),
		b.Mkdir("incoming/sub"), b.Mkdir("other"), b.RemoveDirectory("outgoing"), b.Remove("outgoing"),
		b.Symlink("/etc/passwd", "incoming/l"), b.Link("incoming/a.csv", "incoming/l"),
	} {
		rig.Equal(t, fmt.Sprint(i, errors.Is(err, os.ErrPermission)), fmt.Sprint(i, true))
	}
	_, err := b.Read("../../etc/passwd")
	rig.Equal(t, errors.Is(err, os.ErrNotExist), true)
	rig.Equal(t, len(rig.Must(b.ReadDir("/.."))), 2)
	b.Holds("a.csv |")
	r.Found("qas-rename", "/incoming/a.csv", "/incoming/b.csv")
}

func TestQASBatchHasNoShellOrForwarding(t *testing.T) {
	r := rig.Start(t, "")
	conn := rig.Must(r.DialSSH())
	for _, probe := range []string{"echo ${ShellId}%ComSpec%", "md5sum /incoming/a.csv", "uname -a", `echo "open`} {
		rig.Fails(t, rig.Must(conn.NewSession()).Run(probe), "failed")
	}
	rig.Fails(t, rig.Must(conn.NewSession()).Shell(), "could not start shell")
	r.NoFindings()
	r.Get("/findings?severity=warning&code=qas-no-shell").Has(`{"total":5}`)
	for _, transfer := range []string{"scp -t incoming", "/usr/bin/rsync --server . incoming"} {
		rig.Fails(t, rig.Must(conn.NewSession()).Run(transfer), "failed")
		r.Found("qas-not-allowed", transfer)
	}
	_, err := conn.Dial("tcp", r.SMTPAddr)
	rig.Fails(t, err, "unsupported")
	_, err = conn.Listen("tcp", "127.0.0.1:0")
	rig.Fails(t, err, "denied")
	r.Login.QASPassword = "wrong"
	_, err = r.DialSSH()
	rig.Fails(t, err, "unable to authenticate")
}

func TestQASBatchAccountsAreApart(t *testing.T) {
	r := rig.Start(t, "vendors: {qas: {accounts: [{username: two, password: p, key: k2, notify: two@example.com}]}}")
	first := r.SFTP()
	rig.NoError(t, first.Put("incoming/a.csv", rig.SmallCSV))
	r.Login.QASUser, r.Login.QASPassword = "two", "p"
	second := r.SFTP()
	second.Holds("|")
	_, err := second.Read("incoming/a.csv")
	rig.Equal(t, errors.Is(err, os.ErrNotExist), true)
	rig.Equal(t, errors.Is(second.Remove("incoming/a.csv"), os.ErrNotExist), true)
	rig.NoError(t, second.Put("incoming/a.csv", "email\r\n"))
	rig.NoError(t, first.Put("incoming/b.csv", rig.SmallCSV))
	r.Advance("2s")
	second.Holds("| a.csv")
	rig.Equal(t, rig.Must(first.Read("outgoing/a.csv"))+rig.Must(second.Read("outgoing/a.csv")),
		rig.SmallResult+rig.ResultHeader)
	r.Get("/messages").Lists("items", "to", "customer@example.com two@example.com customer@example.com")
}

func TestQASBatchDeleteCancelsAndTheLastUploadWins(t *testing.T) {
	r := rig.Start(t, "")
	b := r.SFTP()
	for _, name := range []string{"cancelled", "kept", "removed"} {
		rig.NoError(t, b.Put("incoming/"+name, "email\r\n"))
	}
	rig.NoError(t, b.Remove("incoming/cancelled"))
	r.Advance("2s")
	r.Get("/messages?subject=cancelled").Has(`{"total":0}`)
	rig.NoError(t, b.Remove("outgoing/removed"))
	rig.Fails(t, b.Put("incoming/kept", "malformed"))
	b.Holds("| kept")
	rig.NoError(t, b.Put("incoming/kept", "email\r\nearlier@example.com"))
	r.Advance("1s")
	rig.NoError(t, b.Put("incoming/kept", rig.SmallCSV))
	r.Advance("1s")
	b.Holds("kept |")
	r.Advance("1s")
	rig.Equal(t, rig.Must(b.Read("outgoing/kept")), rig.SmallResult)
	r.Get("/messages?subject=complete:+kept").Has(`{"total":2}`) // none for the one that was replaced
}

func TestQASBatchTakesWritesInAnyOrderButNoGaps(t *testing.T) {
	r := rig.Start(t, "")
	b := r.SFTP()
	whole, gappy := rig.Must(b.Create("incoming/whole")), rig.Must(b.Create("incoming/gappy"))
	for _, f := range []*sftp.File{whole, gappy} {
		rig.Must(f.WriteAt([]byte(rig.SmallCSV[10:]), 10))
	}
	rig.Must(whole.WriteAt([]byte(rig.SmallCSV[:10]), 0))
	r.Advance("1m")
	b.Holds("gappy whole |")
	rig.NoError(t, whole.Close())
	rig.Fails(t, gappy.Close(), "cannot be resumed")
	r.Advance("2s")
	b.Holds("| whole")
	rig.Equal(t, rig.Must(b.Read("outgoing/whole")), rig.SmallResult)
}

func TestQASBatchAppendsToANewFileOnly(t *testing.T) {
	r := rig.Start(t, "")
	b := r.SFTP()
	const appending = os.O_WRONLY | os.O_CREATE | os.O_APPEND
	// The second write takes many packets, which are all under way at once. Both start at offset 0.
	var rows strings.Builder
	for i := range 200_000 {
		fmt.Fprintf(&rows, "%d@example.com\r\n", i)
	}
	f := rig.Must(b.OpenFile("incoming/a.csv", appending))
	rig.Must(f.Write([]byte(rig.SmallCSV)))
	rig.Must(f.Seek(0, io.SeekStart))
	rig.Must(f.ReadFromWithConcurrency(strings.NewReader(rows.String()), 64))
	rig.NoError(t, f.Close())
	rig.Equal(t, rig.Must(b.Read("incoming/a.csv")) == rig.SmallCSV+rows.String(), true)
	r.NoFindings()

	_, err := b.OpenFile("incoming/a.csv", appending)
	rig.Equal(t, errors.Is(err, os.ErrPermission), true)
	r.Found("qas-not-allowed", "cannot be appended to")
	r.Advance("2s")
	r.Get("/qas/files").Has(`{"items":[{"folder":"outgoing","records":200002}]}`)
}

func TestQASBatchNeverProcessesAnAbortedUpload(t *testing.T) {
	r := rig.Start(t, "")
	b := r.SFTP()
	rig.Must(rig.Must(b.Create("incoming/a.csv")).Write([]byte(rig.SmallCSV)))
	rig.NoError(t, b.Conn.Close())
	r.Get("/findings?code=qas-upload-aborted&wait=30s").Has(`{"total":1}`)
	r.Advance("1m")
	r.SFTP().Holds("|")
	r.Get("/messages").Has(`{"total":0}`)
}

func TestQASBatchResultsLastThirtyDays(t *testing.T) {
	r := rig.Start(t, "vendors: {qas: {job_time: 1m}}")
	b := r.SFTP()
	rig.NoError(t, b.Put("incoming/a.csv", rig.SmallCSV))
	r.Advance("30d59s")
	b.Holds("| a.csv")
	r.Advance("1s")
	b.Holds("|")
}

func TestQASHostKeysAreThreeAndKnown(t *testing.T) {
	r := rig.Start(t, "")
	for _, algorithm := range []string{ssh.KeyAlgoED25519, ssh.KeyAlgoECDSA256, ssh.KeyAlgoRSASHA256} {
		rig.Must(r.DialSSH(algorithm))
	}
	rig.Contains(t, r.Do("GET", "/_mockmail/known_hosts?host=mockmail&port=2222", "").Body,
		"[mockmail]:2222 ssh-ed25519 ", "\nsftp2.qasemail.qas.com ssh-rsa ")
}

func TestQASFilesThroughTheControlAPI(t *testing.T) {
	r := rig.Start(t, "")
	r.Control("PUT", "/qas/files/incoming/a%20b.csv", rig.SmallCSV).OK(201).
		Has(`{"name":"a b.csv","state":"processing","due":"2026-01-05T09:00:02Z"}`)
	r.Control("PUT", "/qas/files/incoming/bad.csv", "email\n").OK(422)
	r.Control("PUT", "/qas/files/outgoing/a.csv", rig.SmallCSV).OK(400)
	r.Get("/qas/files").Lists("items", "state", "rejected processing")
	r.Advance("2s")
	r.Control("GET", "/qas/files/incoming/a%20b.csv", "").OK(404)
	r.Get("/qas/files").Has(`{"items":[{"state":"rejected","reason":"~line 1: .*LF.*"},` +
		`{"folder":"outgoing","records":2,"results":{"verified":1,"undeliverable":1}}]}`)
	rig.Equal(t, r.Get("/qas/files/outgoing/a%20b.csv").Body, rig.SmallResult)
	r.Control("DELETE", "/qas/files/outgoing/a%20b.csv", "").OK(204)
	r.Control("GET", "/qas/files/outgoing/a%20b.csv", "").OK(404)
}
