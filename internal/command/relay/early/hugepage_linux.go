package early

import (
	"syscall"
	"unsafe"
)

const (
	pageBytes  = 2 << 20
	chunkBytes = 4 << 20 // the runtime maps its heap in these, and starts at a random place in the first
	collapse   = 25      // MADV_COLLAPSE, of Linux 6.1
)

// onHeap makes its value escape, and so shows where the heap is.
var onHeap []byte

// adviseHugePages is for the start of the heap, which the other packages are about to fill.
func adviseHugePages() {
	onHeap = make([]byte, 1)
	at := uintptr(unsafe.Pointer(&onHeap[0]))
	// Advice holds only for what is mapped. This takes no memory, and has the runtime map the next chunk.
	if rest := chunkBytes - at%chunkBytes; rest < pageBytes {
		onHeap = make([]byte, rest)
	}
	onHeap = nil
	// Advice changes no memory, and a kernel that refuses it costs only the gain.
	start := at &^ (pageBytes - 1)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, 2*pageBytes, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, pageBytes, collapse)
}
