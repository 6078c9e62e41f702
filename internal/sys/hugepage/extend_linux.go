package hugepage

import (
	"runtime/debug"
	"syscall"
	"unsafe"
)

// pieceBytes bounds the waste when a piece starts in memory that has been used, since the runtime then clears all of it.
const pieceBytes = 16 << 20

// Extend advises the next bytes of the heap, which take no memory until they are used. It costs a few milliseconds.
// Until the advice is withdrawn, the kernel may fill in again what the runtime gives back of them.
func Extend(bytes int) (withdraw func()) {
	starts := reserve(bytes / pieceBytes)
	advise := func(advice uintptr) {
		for _, start := range starts {
			_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, pieceBytes, advice) // a refusal costs only the gain
		}
	}
	advise(syscall.MADV_HUGEPAGE)
	debug.FreeOSMemory() // the advice stays with the addresses, which the runtime then hands out again
	return func() { advise(syscall.MADV_NOHUGEPAGE) }
}

// reserve has the runtime map pieces of heap, and returns their addresses.
func reserve(count int) (starts []uintptr) {
	pieces := make([]*[pieceBytes]byte, count)
	for i := range pieces {
		pieces[i] = new([pieceBytes]byte)
	}
	for _, piece := range pieces {
		starts = append(starts, uintptr(unsafe.Pointer(piece)))
	}
	return starts
}
