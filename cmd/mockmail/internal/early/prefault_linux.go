package early

import (
	"runtime"
	"syscall"
	"unsafe"
)

const (
	startUpHeap       = 1 << 20  // about what the rest of start-up allocates
	largeObject       = 72 << 10 // too large for the stack, so it gets fresh pages where the heap ends
	madvPopulateWrite = 23
)

// prefault has the kernel back the next stretch of the heap in one call, which
// in a virtual machine is much quicker than a fault for each page. The advice
// changes no byte, so it does no harm where it is refused.
func prefault() {
	edge := make([]byte, largeObject)
	// Raw, because telling the scheduler of the call would cost what it saves.
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, uintptr(unsafe.Pointer(&edge[0])), startUpHeap, madvPopulateWrite)
	runtime.KeepAlive(edge)
}
