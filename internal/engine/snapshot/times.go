package snapshot

import (
	"errors"
	"reflect"
	"time"
)

// Latest bounds every time in a snapshot, so that it can still be written as a date when something is added to it.
var Latest = time.Date(9000, 1, 1, 0, 0, 0, 0, time.UTC)

// checkTimes refuses a value with a time that is out of range, wherever that is.
func checkTimes(v reflect.Value) (err error) {
	switch v.Kind() {
	case reflect.Pointer:
		return checkTimes(v.Elem())
	case reflect.Struct:
		if t, is := reflect.TypeAssert[time.Time](v); is {
			if t.Before(time.Time{}) || t.After(Latest) {
				return errors.New("a time is out of range")
			}
			return nil
		}
		for i := 0; i < v.NumField() && err == nil; i++ {
			if field := v.Field(i); field.CanInterface() {
				err = checkTimes(field)
			}
		}
	case reflect.Slice:
		for i := 0; mayHoldTime(v.Type().Elem()) && i < v.Len() && err == nil; i++ {
			err = checkTimes(v.Index(i))
		}
	case reflect.Map:
		for each := v.MapRange(); mayHoldTime(v.Type().Elem()) && err == nil && each.Next(); {
			err = checkTimes(each.Value())
		}
	default:
	}
	return err
}

func mayHoldTime(t reflect.Type) bool {
	return t.Kind() == reflect.Struct || t.Kind() == reflect.Pointer
}
