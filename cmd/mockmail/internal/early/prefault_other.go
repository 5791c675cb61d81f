//go:build !linux

package early

func prefault() {}
