package prefault

const (
	startUpHeap = 1664 << 10
	largeObject = 40 << 10 // Go gives it pages of its own, where the heap ends
)

func init() { populate(&make([]byte, largeObject)[0], startUpHeap) }

// populate is madvise with MADV_POPULATE_WRITE. It changes no byte, so it does no
// harm where the kernel is too old for it or the heap is not mapped that far.
// It must not be marked noescape, or the page would be on the stack.
func populate(page *byte, bytes uintptr)
