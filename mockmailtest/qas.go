package mockmailtest

import (
	"net/http"
	"net/url"
	"time"
)

// QASFileQuery chooses batch files. An empty field matches any.
type QASFileQuery struct {
	Folder string // incoming or outgoing
	Name   string
	State  string

	Timeout time.Duration // of a wait, in real time; 10 s if zero
}

func (q QASFileQuery) filters() url.Values {
	return url.Values{"folder": {q.Folder}, "name": {q.Name}, "state": {q.State}}
}

// QASFile describes a batch file, as docs/vendors/qas.md has it.
type QASFile struct {
	Name    string         `json:"name"`
	Folder  string         `json:"folder"` // empty for one that was rejected
	State   string         `json:"state"`
	Size    int64          `json:"size"`
	Records int            `json:"records"`
	Results map[string]int `json:"results"` // records by result, once the job is done
	Reason  string         `json:"reason"`  // for a rejection
}

// QASFiles returns those that match now, newest first.
func (b *Sandbox) QASFiles(q QASFileQuery) []QASFile {
	b.t.Helper()
	return list[QASFile](b, "/qas/files", q.filters())
}

// WaitForQASFiles is QASFiles, once at least count match.
func (b *Sandbox) WaitForQASFiles(count int, q QASFileQuery) []QASFile {
	b.t.Helper()
	return list[QASFile](b, "/qas/files", waiting(q.filters(), count, q.Timeout))
}

func filePath(folder, name string) string {
	return "/qas/files/" + url.PathEscape(folder) + "/" + url.PathEscape(name)
}

// QASFile returns a file's content.
func (b *Sandbox) QASFile(folder, name string) []byte {
	b.t.Helper()
	return b.download(filePath(folder, name))
}

// PutQASFile uploads a file as SFTP would, which starts its job.
func (b *Sandbox) PutQASFile(folder, name string, content []byte) (f QASFile) {
	b.t.Helper()
	b.call(http.MethodPut, filePath(folder, name), content, &f)
	return f
}

// DeleteQASFile deletes a file, which cancels its job.
func (b *Sandbox) DeleteQASFile(folder, name string) {
	b.t.Helper()
	b.remove(filePath(folder, name))
}
