// Package ids makes seeded identifiers and fake data.
package ids

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"hash/fnv"
	"math/rand/v2"

	"github.com/brianvoe/gofakeit/v6"
)

// Stream is one reproducible sequence of values. It is not safe for concurrent use.
type Stream struct {
	*gofakeit.Faker
	pcg *rand.PCG
}

// New returns the stream that seed gives under name. Streams of different
// names are independent, so calls to one vendor never shift another's ids.
func New(seed int64, name string) Stream {
	h := fnv.New64a()
	_, _ = h.Write([]byte(name))
	// gofakeit's own source takes 5 KB, and treats seed 0 as "no seed".
	pcg := rand.NewPCG(uint64(seed), h.Sum64())
	return Stream{gofakeit.NewCustom(source{pcg}), pcg}
}

// Position is how far s has come.
func (s Stream) Position() []byte {
	position, _ := s.pcg.MarshalBinary() // it never fails
	return position
}

// From returns a stream that goes on from a Position.
func From(position []byte) (Stream, error) {
	s := New(0, "")
	return s, s.pcg.UnmarshalBinary(position)
}

// Hex is n random bytes in lower-case hexadecimal.
func (s Stream) Hex(n int) string { return hex.EncodeToString(s.bytes(n)) }

// Base64 is n random bytes in standard base64.
func (s Stream) Base64(n int) string { return base64.StdEncoding.EncodeToString(s.bytes(n)) }

func (s Stream) bytes(n int) []byte {
	b := make([]byte, 0, n+8)
	for len(b) < n {
		b = binary.LittleEndian.AppendUint64(b, s.Uint64())
	}
	return b[:n]
}

// source adapts a PCG to the older interface that gofakeit takes.
type source struct{ *rand.PCG }

func (s source) Int63() int64    { return int64(s.Uint64() >> 1) }
func (s source) Seed(seed int64) { s.PCG.Seed(uint64(seed), 0) }
