//go:build !linux

package restriction

import "syscall"

const (
	unlimited   = syscall.RLIM_INFINITY
	rlimitNproc = 7 // package syscall lacks it
)

func niceness() int {
	nice, err := syscall.Getpriority(syscall.PRIO_PROCESS, 0)
	if err != nil {
		return 0
	}
	return nice
}

func runsOnlyWhenIdle() bool   { return false }
func canLeaveIdlePolicy() bool { return true }

// resetThread has nothing to do. There is no affinity, and Go's runtime unblocks the signals that the daemon waits for.
func resetThread() {}
