package heapstart

import (
	"runtime"
	"syscall"
	"unsafe"
)

const (
	pageBytes    = 2 << 20
	chunkBytes   = 4 << 20 // the runtime maps its heap in these, and starts at a random place in the first
	madvCollapse = 25      // of Linux 6.1: make a huge page now, of memory that is in use already
)

// Advise asks for huge pages for the two pages of heap that will be used next.
func Advise() {
	// The runtime does not say where its heap is, but a new object's address does.
	next := uintptr(unsafe.Pointer(&allocate(1)[0]))

	// Advice holds only for what is mapped. Allocating the rest of the chunk has the runtime
	// map the next one, and takes no memory, since nothing is written to it.
	if rest := chunkBytes - next%chunkBytes; rest < pageBytes {
		runtime.KeepAlive(allocate(rest))
	}

	// Advice changes no memory, and a kernel that refuses it costs only the gain.
	start := next - next%pageBytes
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, 2*pageBytes, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, pageBytes, madvCollapse)
}

// allocate returns memory on the heap. If it were inlined, the compiler could use the stack or allocate nothing.
//
//go:noinline
func allocate(bytes uintptr) []byte { return make([]byte, bytes) }
