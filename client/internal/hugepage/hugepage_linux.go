package hugepage

import (
	"syscall"
	"unsafe"
)

const (
	pageBytes = 2 << 20
	collapse  = 25 // MADV_COLLAPSE, of Linux 6.1
)

// onHeap makes its value escape, and so shows where the heap is.
var onHeap *[1]*int

func init() {
	onHeap = new([1]*int)
	start := uintptr(unsafe.Pointer(onHeap)) &^ (pageBytes - 1)
	// Advice changes no memory, and a kernel that refuses it costs only the gain.
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, 2*pageBytes, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, pageBytes, collapse)
}
