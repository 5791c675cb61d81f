package batch

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mockmail/mockmail/internal/engine/scenario"
	"github.com/mockmail/mockmail/internal/mail/address"
)

func records(data []byte) ([][]string, error) {
	return csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte(utf8Mark)))).ReadAll()
}

func FuzzAnAcceptedFileReadsAsEncodingCSVReadsIt(f *testing.F) {
	for _, seed := range []string{"email\r\na@gmial.com", utf8Mark +
		"a,\"Email\"\r\n\r\n\"\"\"\r\n\",= b@gmail,com\r\n", "x\r\nemail;b\n", "email\r\n\"Jo <jo at aol,com>\"\r\n"} {
		f.Add([]byte(seed))
	}
	job := Job{Mailboxes: scenario.BuiltInBook()}
	f.Fuzz(func(t *testing.T, input []byte) {
		var output bytes.Buffer
		_, err := job.Run(bytes.NewReader(input), &output)
		if rejection := new(Rejection); errors.As(err, &rejection) && rejection.Line > 0 {
			return
		}
		in, badInput := records(input)
		out, badOutput := records(output.Bytes())
		if err := errors.Join(err, badInput, badOutput); err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(in, out, func(a, b []string) bool { return slices.Equal(a, b[:len(b)-2]) }) {
			t.Fatalf("%q became %q", in, out)
		}
		for _, row := range out[1:] {
			if c := row[len(row)-1]; c != "" && (!address.Valid(c) || strings.ContainsAny(c[:1], "=+-@")) {
				t.Fatalf("the correction %q", c)
			}
		}
	})
}

func FuzzRecordsDoNotDependOnHowTheBytesArrive(f *testing.F) {
	f.Add("a,\"b\"\"\r\n\",\r\n\r\n\"\"\r", false)
	f.Fuzz(func(t *testing.T, input string, anyEnds bool) {
		read := func(r io.Reader) (all []string) {
			s := newScanner(r, anyEnds)
			for s.scan() {
				all = append(all, string(bytes.Join(s.fields, []byte{0})))
			}
			if s.err() != nil {
				all = append(all, s.err().Error())
			}
			return all
		}
		if whole, dripped := read(strings.NewReader(input)),
			read(iotest.OneByteReader(strings.NewReader(input))); !slices.Equal(whole, dripped) {
			t.Fatalf("%q and %q", whole, dripped)
		}
	})
}
