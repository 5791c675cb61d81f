package snapshot

import "errors"

// Shared is a value that many others point to, such as the text of a mail to a hundred recipients.
// It is stored where it is first met, and after that only its number, which counts from 1.
type Shared[S any] struct {
	Number int `cbor:"n,omitempty"`
	Value  *S  `cbor:"value,omitempty"`
}

// Numbering is the keys that a part has met so far.
type Numbering[K comparable] map[K]int

// Share calls save only for a key that is new. The results must be read back in the order of the calls.
func Share[K comparable, S any](met Numbering[K], key K, save func() *S) Shared[S] {
	if n := met[key]; n != 0 {
		return Shared[S]{Number: n}
	}
	met[key] = len(met) + 1
	return Shared[S]{Value: save()}
}

// Resolve undoes Share. Met is the values that the part has given so far.
func Resolve[T, S any](met *[]T, s Shared[S], load func(*S) (T, error)) (value T, err error) {
	if s.Value != nil {
		value, err = load(s.Value)
		*met = append(*met, value)
		return value, err
	}
	if s.Number < 1 || s.Number > len(*met) {
		return value, errors.New("it refers to a value that it does not have")
	}
	return (*met)[s.Number-1], nil
}
