package restriction

import (
	"syscall"
	"unsafe"
)

// Package syscall lacks these.
const (
	unlimited   = 1<<64 - 1
	rlimitNproc = 6

	schedOther = 0
	schedIdle  = 5

	ioprioWhoProcess = 1
	ioprioDefault    = 0
	sigSetmask       = 2
)

func niceness() int {
	priority, err := syscall.Getpriority(syscall.PRIO_PROCESS, 0)
	if err != nil {
		return 0
	}
	return 20 - priority // the system call's result is never negative
}

// runsOnlyWhenIdle reports whether the thread has the policy of `chrt --idle`.
func runsOnlyWhenIdle() bool {
	policy, _, _ := syscall.RawSyscall(syscall.SYS_SCHED_GETSCHEDULER, 0, 0, 0)
	return policy == schedIdle
}

func canLeaveIdlePolicy() bool { return setPolicy(schedOther) && setPolicy(schedIdle) }

func setPolicy(policy uintptr) (ok bool) {
	var priority int32
	_, _, errno := syscall.RawSyscall(syscall.SYS_SCHED_SETSCHEDULER, 0, policy, uintptr(unsafe.Pointer(&priority)))
	return errno == 0
}

// resetThread resets the calling thread's scheduling policy, I/O priority, affinity and blocked signals, as far as it may.
func resetThread() {
	setPolicy(schedOther)
	_, _, _ = syscall.RawSyscall(syscall.SYS_IOPRIO_SET, ioprioWhoProcess, 0, ioprioDefault)

	var allCPUs [128]uint64 // the kernel leaves out those that the cgroup does not have
	for i := range allCPUs {
		allCPUs[i] = 1<<64 - 1
	}
	_, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_SETAFFINITY, 0, unsafe.Sizeof(allCPUs), uintptr(unsafe.Pointer(&allCPUs)))

	var noSignals uint64
	_, _, _ = syscall.RawSyscall6(syscall.SYS_RT_SIGPROCMASK, sigSetmask, uintptr(unsafe.Pointer(&noSignals)), 0, unsafe.Sizeof(noSignals), 0, 0)
}
