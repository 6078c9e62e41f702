package hugepage

import (
	"runtime"
	"syscall"
)

// Extend does the same for the next 256 MiB of the heap, which take no memory until they are used.
// It costs a few milliseconds, and saves a large expansion a tenth of its time.
func Extend() {
	// The advice stays with the addresses, which the collector then hands out again.
	_ = syscall.Madvise(make([]byte, 256<<20), syscall.MADV_HUGEPAGE)
	runtime.GC()
}
