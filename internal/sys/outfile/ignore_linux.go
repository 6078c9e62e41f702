//go:build amd64 || arm64

package outfile

import (
	"syscall"
	"unsafe"
)

const canIgnoreSignals = true

// A sigaction is the kernel's record of how a signal is handled.
type sigaction struct{ handler, flags, restorer, mask uint64 }

// ignoreSignals asks the kernel directly, because package signal cannot undo its Ignore without starting a thread.
func ignoreSignals() (restore func()) {
	const ignore = 1 // SIG_IGN
	var before [len(fatalSignals)]sigaction
	for i, s := range fatalSignals {
		setAction(s, &sigaction{handler: ignore}, &before[i])
	}
	return func() {
		for i, s := range fatalSignals {
			setAction(s, &before[i], nil)
		}
	}
}

// setAction cannot fail for a signal that may be caught.
func setAction(s syscall.Signal, action, before *sigaction) {
	const maskBytes = 8
	_, _, _ = syscall.RawSyscall6(syscall.SYS_RT_SIGACTION,
		uintptr(s), uintptr(unsafe.Pointer(action)), uintptr(unsafe.Pointer(before)), maskBytes, 0, 0)
}
