package rig

import (
	"errors"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pkg/sftp"
	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"
)

const (
	SmallCSV     = "email\r\na@example.com\r\nbounce@mockmail.test\r\n"
	ResultHeader = `"email","result","correction"` + "\r\n"
	SmallResult  = ResultHeader + `"a@example.com","verified",""` +
		"\r\n" + `"bounce@mockmail.test","undeliverable",""` + "\r\n"
)

func (r *Rig) knownHosts() string {
	path := filepath.Join(r.T.TempDir(), "known_hosts")
	NoError(r.T, os.WriteFile(path, []byte(r.Do("GET", "/_mockmail/known_hosts", "").OK(200).Body), 0o600))
	return path
}

func (r *Rig) DialSSH(algorithms ...string) (*ssh.Client, error) {
	conn, err := ssh.Dial("tcp", r.SFTPAddr, &ssh.ClientConfig{
		User: r.Login.QASUser, Auth: []ssh.AuthMethod{ssh.Password(r.Login.QASPassword)},
		HostKeyCallback: Must(knownhosts.New(r.knownHosts())), HostKeyAlgorithms: algorithms,
	})
	if err == nil {
		r.T.Cleanup(func() { _ = conn.Close() })
	}
	return conn, err
}

// Batches is an SFTP session.
type Batches struct {
	*sftp.Client
	t    *testing.T
	Conn *ssh.Client
}

func (r *Rig) SFTP() Batches {
	r.T.Helper()
	conn, err := r.DialSSH()
	NoError(r.T, err)
	return Batches{Must(sftp.NewClient(conn)), r.T, conn}
}

func (b Batches) Put(path, content string) error {
	f, err := b.Create(path)
	if err != nil {
		return err
	}
	_, err = f.Write([]byte(content))
	return errors.Join(err, f.Close())
}

func (b Batches) Read(path string) (string, error) {
	f, err := b.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	content, err := io.ReadAll(f)
	return string(content), err
}

// Holds asserts the names in both folders, as "incoming | outgoing".
func (b Batches) Holds(want string) {
	b.t.Helper()
	var names []string
	for _, folder := range []string{"incoming", "outgoing"} {
		for _, f := range Must(b.ReadDir(folder)) {
			names = append(names, f.Name())
		}
		names = append(names, "|")
	}
	Equal(b.t, strings.Join(names[:len(names)-1], " "), want)
}

func (r *Rig) RoundTrip(content string) string {
	r.T.Helper()
	b := r.SFTP()
	NoError(r.T, b.Put("incoming/list.csv", content))
	r.Advance("2s")
	return Must(b.Read("outgoing/list.csv"))
}

func (r *Rig) Validate(address string, params ...string) Reply {
	r.T.Helper()
	return r.Validity(url.PathEscape(address) + "?" +
		strings.Join(append(params, "timeout=5", "key="+r.Login.qasKey), "&"))
}

func (r *Rig) Validity(rest string, headers ...string) Reply {
	r.T.Helper()
	return r.Do("GET", "/v2/validity/"+rest, "", headers...)
}
