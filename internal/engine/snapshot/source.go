package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"

	"github.com/fxamacker/cbor/v2"

	"github.com/mockmail/mockmail/internal/base/limits"
)

// Source is a Folder that has been read back. It may be somebody else's, so whoever uses a value checks it first.
type Source struct {
	ID, Label string
	// StateBytes is the size of the whole sandbox's values and scenarios. Its other files need not fit into memory.
	StateBytes int64

	reader *Reader
	prefix string
}

// Sub is the folder of that name in s.
func (s *Source) Sub(name string) *Source {
	return &Source{StateBytes: s.StateBytes, reader: s.reader, prefix: s.prefix + name + "/"}
}

// Blame makes an error about a part into one about the snapshot. It leaves nil alone, and one that is that already.
func (s *Source) Blame(name string, err error) error {
	if err == nil || errors.Is(err, ErrDamaged) || errors.Is(err, ErrTooLarge) {
		return err
	}
	return fmt.Errorf("%w: %.200q: %w", ErrDamaged, s.prefix+name, err)
}

// Open reads what PutFile has added, and gives its size. Damage may show only at its end.
func (s *Source) Open(name string) (content io.ReadCloser, size int64, err error) {
	f := s.reader.files[s.prefix+name]
	if f == nil {
		return nil, 0, s.Blame(name, errors.New("it is missing"))
	}
	content, err = f.open()
	return content, f.size, s.Blame(name, err)
}

// ReadFile is Open for a file of at most so many bytes.
func (s *Source) ReadFile(name string, most int) ([]byte, error) {
	content, size, err := s.Open(name)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	if size > int64(most) {
		return nil, s.Blame(name, fmt.Errorf("it is over %s", limits.Size(most)))
	}
	all, err := io.ReadAll(content)
	return all, s.Blame(name, err)
}

// Get reads what Put has added.
func Get[T any](s *Source, name string) (value T, err error) {
	found := false
	err = Each(s, name, func(v *T) error {
		if found {
			return errors.New("it has more than one value")
		}
		value, found = *v, true
		return nil
	})
	if err == nil && !found {
		err = s.Blame(name+partEnding, errors.New("it is empty"))
	}
	return value, err
}

// room is the memory that is left beside the sandbox's values, at the size that they have in the file.
func (s *Source) room() int64 { return s.reader.memory.left() - s.StateBytes }

// Each reads what PutAll has added. Each value is a new one, which use may keep. An error of use is damage.
func Each[T any](s *Source, name string, use func(*T) error) error {
	name += partEnding
	// The decoder has a value in its buffer, beside all that is made of the values.
	room := s.room()
	if room < 0 {
		return s.reader.memory.exceeded()
	}
	content, _, err := s.Open(name)
	if err != nil {
		return err
	}
	defer content.Close()
	in := &feed{from: content, most: s.reader.limits.ReplyBytes()}
	if room < int64(in.most) {
		in.most, in.tooLarge = int(room), s.reader.memory.exceeded()
	}
	in.decoder = decoding().NewDecoder(in)
	for {
		value := new(T)
		err := in.decoder.Decode(&budgeted{s, value})
		if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = checkTimes(reflect.ValueOf(value))
		}
		if err == nil {
			err = use(value)
		}
		if err != nil {
			return s.Blame(name, err)
		}
	}
}

// feed bounds one value. It fills the decoder's buffer, which looks at the value anew after each read.
type feed struct {
	from       io.Reader
	decoder    *cbor.Decoder
	read, most int
	tooLarge   error // for a value over most, if --max-body is not the cause
	err        error
}

func (f *feed) Read(p []byte) (n int, err error) {
	left := f.most - (f.read - f.decoder.NumBytesRead())
	if left < 0 {
		return 0, cmp.Or(f.tooLarge,
			fmt.Errorf("%w: one of its values is over %s; raise --max-body", ErrTooLarge, limits.Size(f.most)))
	}
	p = p[:min(len(p), left+1)] // a buffer that is full would be doubled once more
	for n < len(p) && f.err == nil {
		var more int
		more, f.err = f.from.Read(p[n:])
		n += more
	}
	f.read += n
	if n > 0 {
		return n, nil
	}
	return 0, f.err
}
