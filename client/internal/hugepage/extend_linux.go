package hugepage

import (
	"runtime/debug"
	"syscall"
)

// Extend advises the next bytes of the heap, which take no memory until they are used. It costs a few milliseconds.
func Extend(bytes int) {
	// The advice stays with the addresses, which the collector then hands out again.
	_ = syscall.Madvise(make([]byte, bytes), syscall.MADV_HUGEPAGE)
	debug.FreeOSMemory()
}
