package contract_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pkg/sftp"
	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"
)

const (
	smallCSV     = "email\r\na@example.com\r\nbounce@mockmail.test\r\n"
	resultHeader = `"email","result","correction"` + "\r\n"
	smallResult  = resultHeader + `"a@example.com","verified",""` + "\r\n" + `"bounce@mockmail.test","undeliverable",""` + "\r\n"
)

func (r *rig) knownHosts() string {
	path := filepath.Join(r.t.TempDir(), "known_hosts")
	noError(r.t, os.WriteFile(path, []byte(r.do("GET", "/_mockmail/known_hosts", "").ok(200).body), 0o600))
	return path
}

func (r *rig) dialSSH(algorithms ...string) (*ssh.Client, error) {
	conn, err := ssh.Dial("tcp", r.SFTPAddr, &ssh.ClientConfig{
		User: r.login.qasUser, Auth: []ssh.AuthMethod{ssh.Password(r.login.qasPassword)},
		HostKeyCallback: must(knownhosts.New(r.knownHosts())), HostKeyAlgorithms: algorithms,
	})
	if err == nil {
		r.t.Cleanup(func() { _ = conn.Close() })
	}
	return conn, err
}

// batches is an SFTP session.
type batches struct {
	*sftp.Client
	t    *testing.T
	conn *ssh.Client
}

func (r *rig) sftp() batches {
	r.t.Helper()
	conn, err := r.dialSSH()
	noError(r.t, err)
	return batches{must(sftp.NewClient(conn)), r.t, conn}
}

func (b batches) put(path, content string) error {
	f, err := b.Create(path)
	if err != nil {
		return err
	}
	_, err = f.Write([]byte(content))
	return errors.Join(err, f.Close())
}

func (b batches) read(path string) (string, error) {
	f, err := b.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	content, err := io.ReadAll(f)
	return string(content), err
}

// holds asserts the names in both folders, as "incoming | outgoing".
func (b batches) holds(want string) {
	b.t.Helper()
	var names []string
	for _, folder := range []string{"incoming", "outgoing"} {
		for _, f := range must(b.ReadDir(folder)) {
			names = append(names, f.Name())
		}
		names = append(names, "|")
	}
	equal(b.t, strings.Join(names[:len(names)-1], " "), want)
}

func (r *rig) roundTrip(content string) string {
	r.t.Helper()
	b := r.sftp()
	noError(r.t, b.put("incoming/list.csv", content))
	r.advance("2s")
	return must(b.read("outgoing/list.csv"))
}

func TestQASBatchMovesFromIncomingToOutgoing(t *testing.T) {
	r := start(t, "")
	b := r.sftp()
	noError(t, b.put("/incoming/list.csv", smallCSV))
	noError(t, b.Chtimes("incoming/list.csv", time.Now(), time.Now()))
	equal(t, must(b.Stat("incoming/list.csv")).Size(), int64(len(smallCSV)))
	r.advance("1999ms")
	b.holds("list.csv |")
	equal(t, must(b.read("incoming/list.csv")), smallCSV)
	_, err := b.read("outgoing/list.csv")
	equal(t, errors.Is(err, os.ErrNotExist), true)
	r.advance("1ms")
	b.holds("| list.csv")
	equal(t, must(b.read("outgoing/list.csv")), smallResult)
	equal(t, must(b.Stat("outgoing/list.csv")).Size(), int64(len(smallResult)))
	r.message(r.get("/messages?vendor=qas").at("items.0.id")).has(`{"to":"customer@example.com","subject":"Validation complete: list.csv","text":"~.*Records: 2.*verified: 1.*"}`)
	r.noFindings()
}

func TestQASBatchKeepsColumnsByteForByte(t *testing.T) {
	r := start(t, "mailboxes: [{match: trap@gmail.com, like: spamtrap}, {match: maybe@gmail.com, like: greylist}]")
	equal(t, r.roundTrip("\xef\xbb\xbfid, EMail ,note\r\n"+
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
	equal(t, r.roundTrip("email"), resultHeader)
	r.noFindings()
	r.roundTrip("Report, email\r\nemail,n\r\na@example.com,1\r\n")
	r.found("qas-second-header", "line 2")
}

func TestQASBatchRejectsMalformedFilesByName(t *testing.T) {
	r := start(t, "")
	b := r.sftp()
	for content, cause := range map[string]string{
		"email\na@example.com\n":                      "line 1: the record ends with LF alone",
		"email\r\n\"a\r\nb\"\r\nc@example.com\n":      "line 4: the record ends with LF alone",
		"email\ra@example.com\r":                      "line 1: the record ends with CR alone",
		"\xff\xfee\x00m\x00":                          "line 1: the file is in UTF-16",
		"e\x00m\x00":                                  "line 1: the file is in UTF-16",
		"name;email\r\na;a@example.com\r\n":           "line 1: the fields are separated by semicolons",
		"\"name\";\"email\"\r\n":                      "line 1: the fields are separated by semicolons",
		"name\temail\r\n":                             "line 1: the fields are separated by tabs",
		"Customers\r\n\r\nname,email\r\n":             "line 1: a title or other text stands above the header, which is on line 3",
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
		fails(t, b.put("incoming/bad.csv", content), strings.ReplaceAll(cause, `"`, `\"`))
		r.found("qas-file-rejected", cause)
		r.message(r.get("/messages").at("items.0.id")).has(`{"subject":"File rejected: bad.csv","text":` + quote("~.*"+cause+".*") + `}`)
		b.holds("|")
	}
	r.advance("1m")
	b.holds("|")
}

func TestQASBatchHasAtMostAMillionRecordsAndTwoGB(t *testing.T) {
	r := start(t, "")
	million := "email\r\n" + strings.Repeat("\"\"\r\n", 1_000_000)
	r.control("PUT", "/qas/files/incoming/fits.csv", million).ok(201)
	r.control("PUT", "/qas/files/incoming/over.csv", million+"x").ok(422).has(`{"line":1000002}`)
	f := must(r.sftp().Create("incoming/far.csv"))
	_, err := f.WriteAt([]byte("x"), 2<<30)
	fails(t, err, "over 2 GB")
	fails(t, f.Close(), "over 2 GB")
}

func TestQASBatchFolderRules(t *testing.T) {
	r := start(t, "")
	b := r.sftp()
	noError(t, b.put("incoming/a.csv", smallCSV))
	_, appending := b.OpenFile("incoming/a.csv", os.O_WRONLY|os.O_APPEND)
	for i, err := range []error{
		appending, b.put("a.csv", smallCSV), b.put("outgoing/a.csv", smallCSV), b.put("incoming/sub/a.csv", smallCSV), b.put("incoming/../../../tmp/a.csv", smallCSV),
		b.Rename("incoming/a.csv", "incoming/b.csv"), b.PosixRename("incoming/a.csv", "outgoing/a.csv"), b.Rename("incoming", "other"),
		b.Mkdir("incoming/sub"), b.RemoveDirectory("outgoing"), b.Remove("outgoing"), b.Symlink("/etc/passwd", "incoming/l"), b.Link("incoming/a.csv", "incoming/l"),
	} {
		equal(t, fmt.Sprint(i, errors.Is(err, os.ErrPermission)), fmt.Sprint(i, true))
	}
	_, err := b.read("../../etc/passwd")
	equal(t, errors.Is(err, os.ErrNotExist), true)
	equal(t, len(must(b.ReadDir("/.."))), 2)
	b.holds("a.csv |")
	r.found("qas-rename", "/incoming/a.csv", "/incoming/b.csv")
}

func TestQASBatchHasNoShellOrForwarding(t *testing.T) {
	r := start(t, "")
	conn := must(r.dialSSH())
	fails(t, must(conn.NewSession()).Run("true"))
	fails(t, must(conn.NewSession()).Shell())
	_, err := conn.Dial("tcp", r.SMTPAddr)
	fails(t, err, "unsupported")
	_, err = conn.Listen("tcp", "127.0.0.1:0")
	fails(t, err, "denied")
	r.login.qasPassword = "wrong"
	_, err = r.dialSSH()
	fails(t, err, "unable to authenticate")
}

func TestQASBatchAccountsAreApart(t *testing.T) {
	r := start(t, "vendors: {qas: {accounts: [{username: two, password: p, key: k2, notify: two@example.com}]}}")
	first := r.sftp()
	noError(t, first.put("incoming/a.csv", smallCSV))
	r.login.qasUser, r.login.qasPassword = "two", "p"
	second := r.sftp()
	second.holds("|")
	fails(t, second.Remove("incoming/a.csv"))
	noError(t, second.put("incoming/a.csv", "email\r\n"))
	r.advance("2s")
	equal(t, must(first.read("outgoing/a.csv"))+must(second.read("outgoing/a.csv")), smallResult+resultHeader)
	r.get("/messages").lists("items", "to", "two@example.com customer@example.com")
}

func TestQASBatchDeleteCancelsAndTheLastUploadWins(t *testing.T) {
	r := start(t, "")
	b := r.sftp()
	for _, name := range []string{"cancelled", "kept", "removed"} {
		noError(t, b.put("incoming/"+name, "email\r\n"))
	}
	noError(t, b.Remove("incoming/cancelled"))
	r.advance("2s")
	noError(t, b.Remove("outgoing/removed"))
	fails(t, b.put("incoming/kept", "malformed"))
	b.holds("| kept")
	noError(t, b.put("incoming/kept", "email\r\nearlier@example.com"))
	r.advance("1s")
	noError(t, b.put("incoming/kept", smallCSV))
	r.advance("1s")
	b.holds("kept |")
	r.advance("1s")
	equal(t, must(b.read("outgoing/kept")), smallResult)
	r.get("/messages?subject=complete:+kept").has(`{"total":2}`) // none for the one that was replaced
}

func TestQASBatchTakesWritesInAnyOrderButNoGaps(t *testing.T) {
	r := start(t, "")
	b := r.sftp()
	whole, gappy := must(b.Create("incoming/whole")), must(b.Create("incoming/gappy"))
	for _, f := range []*sftp.File{whole, gappy} {
		must(f.WriteAt([]byte(smallCSV[10:]), 10))
	}
	must(whole.WriteAt([]byte(smallCSV[:10]), 0))
	r.advance("1m")
	b.holds("gappy whole |")
	noError(t, whole.Close())
	fails(t, gappy.Close(), "cannot be resumed")
	r.advance("2s")
	b.holds("| whole")
	equal(t, must(b.read("outgoing/whole")), smallResult)
}

func TestQASBatchNeverProcessesAnAbortedUpload(t *testing.T) {
	r := start(t, "")
	b := r.sftp()
	must(must(b.Create("incoming/a.csv")).Write([]byte(smallCSV)))
	noError(t, b.conn.Close())
	r.get("/findings?code=qas-upload-aborted&wait=30s")
	r.advance("1m")
	r.sftp().holds("|")
}

func TestQASBatchResultsLastThirtyDays(t *testing.T) {
	r := start(t, "vendors: {qas: {job_time: 1m}}")
	b := r.sftp()
	noError(t, b.put("incoming/a.csv", smallCSV))
	r.advance("30d59s")
	b.holds("| a.csv")
	r.advance("1s")
	b.holds("|")
}

func TestQASHostKeysAreThreeAndKnown(t *testing.T) {
	r := start(t, "")
	for _, algorithm := range []string{ssh.KeyAlgoED25519, ssh.KeyAlgoECDSA256, ssh.KeyAlgoRSASHA256} {
		must(r.dialSSH(algorithm))
	}
	contains(t, r.do("GET", "/_mockmail/known_hosts?host=mockmail&port=2222", "").body, "[mockmail]:2222 ssh-ed25519 ", "\nsftp2.qasemail.qas.com ssh-rsa ")
}

func TestQASFilesThroughTheControlAPI(t *testing.T) {
	r := start(t, "")
	r.control("PUT", "/qas/files/incoming/a%20b.csv", smallCSV).ok(201).has(`{"name":"a b.csv","state":"processing","due":"2026-01-05T09:00:02Z"}`)
	r.control("PUT", "/qas/files/incoming/bad.csv", "email\n").ok(422)
	r.control("PUT", "/qas/files/outgoing/a.csv", smallCSV).ok(400)
	r.advance("2s")
	r.get("/qas/files").has(`{"items":[{"state":"rejected","reason":"~line 1: .*LF.*"},{"folder":"outgoing","records":2,"results":{"verified":1,"undeliverable":1}}]}`)
	equal(t, r.get("/qas/files/outgoing/a%20b.csv").body, smallResult)
	r.control("DELETE", "/qas/files/outgoing/a%20b.csv", "").ok(204)
	r.control("GET", "/qas/files/outgoing/a%20b.csv", "").ok(404)
}
