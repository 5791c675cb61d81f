package snapshot

import (
	"reflect"

	"github.com/mockmail/mockmail/internal/base/budget"
)

// An empty element of a list takes one byte in a file, and hundreds once it is decoded.
// This file keeps values with many such elements within the budget.

const (
	// elementBytes is about the most that one element of a saved list takes, and pairBytes one pair of a map.
	elementBytes, pairBytes = 512, 64
	// usualGrowth is how many times its size in the file a value's lists may take without being counted.
	usualGrowth = 2
)

// budgeted is the target of a decoder. It refuses a value whose lists and maps the budget has no room for.
type budgeted struct {
	source *Source
	into   any
}

// UnmarshalCBOR gets one well-formed value. Only an estimate can refuse it in time,
// but the estimate is too high to be added up over all values.
func (b *budgeted) UnmarshalCBOR(data []byte) error {
	memory := b.source.reader.memory
	if memory.total < budget.Least {
		return decoding().Unmarshal(data, b.into)
	}
	if elements, pairs := countItems(data); elements*elementBytes+pairs*pairBytes > b.source.room() {
		return memory.exceeded()
	}
	if err := decoding().Unmarshal(data, b.into); err != nil {
		return err
	}
	if growth := sizeOfLists(reflect.ValueOf(b.into)) - usualGrowth*int64(len(data)); growth > 0 {
		return memory.use(growth)
	}
	return nil
}

// The major types of RFC 8949 that have a length.
const (
	majorBytes, majorText, majorArray, majorMap = 2, 3, 4, 5
)

// countItems adds up the lengths of all arrays and of all maps in well-formed CBOR whose lengths are definite.
func countItems(data []byte) (elements, pairs int64) {
	for len(data) > 0 {
		major, length := data[0]>>5, int64(data[0]&31)
		data = data[1:]
		if length >= 24 { // the number is in the next 1, 2, 4 or 8 bytes
			width := 1 << (length - 24)
			length = 0
			for _, digit := range data[:width] {
				length = length<<8 | int64(digit)
			}
			data = data[width:]
		}
		switch major {
		case majorBytes, majorText:
			data = data[length:]
		case majorArray:
			elements += length
		case majorMap:
			pairs += length
		}
	}
	return elements, pairs
}

// sizeOfLists is about how many bytes the slices and maps in a value take, apart from their texts and bytes.
func sizeOfLists(v reflect.Value) (size int64) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return sizeOfLists(v.Elem())
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Field(i); field.CanInterface() {
				size += sizeOfLists(field)
			}
		}
	case reflect.Slice:
		for i := 0; v.Type().Elem().Kind() != reflect.Uint8 && i < v.Len(); i++ {
			size += sizeOfElement(v.Index(i))
		}
	case reflect.Map:
		for each := v.MapRange(); each.Next(); {
			size += sizeOfElement(each.Key()) + sizeOfElement(each.Value())
		}
	default:
	}
	return size
}

func sizeOfElement(v reflect.Value) int64 {
	if v.Kind() == reflect.Pointer && !v.IsNil() {
		return int64(v.Type().Size()) + sizeOfElement(v.Elem())
	}
	return int64(v.Type().Size()) + sizeOfLists(v)
}
