// Package restriction reads and lifts what a process has inherited that could slow a daemon down or kill it.
//
// Any process may raise a soft limit to the hard one, or widen its affinity. But only a privileged one may raise a hard
// limit or undo a niceness. Describe names the restrictions of that second kind, so that clients which have the same
// can share a daemon that no other client uses. After `ulimit -t 60` and under `nice`, it returns "cpu=60 nice=10 ".
//
// It is used before package unicode is initialised, so it must not import anything that needs strings, bytes or fmt.
package restriction

import (
	"runtime"
	"strconv"
	"syscall"
)

// A limit is a resource that a daemon can run out of.
type limit struct {
	name     string
	resource int
	ordinary uint64 // the lowest hard limit that counts as no restriction
}

// Every process has some limit on its files and its processes. Systems set neither below this by default.
const ordinaryCount = 4096

var limits = [...]limit{
	{name: "cpu", resource: syscall.RLIMIT_CPU, ordinary: unlimited},
	{name: "fsize", resource: syscall.RLIMIT_FSIZE, ordinary: unlimited},
	{name: "data", resource: syscall.RLIMIT_DATA, ordinary: unlimited},
	{name: "as", resource: syscall.RLIMIT_AS, ordinary: unlimited},
	{name: "nofile", resource: syscall.RLIMIT_NOFILE, ordinary: ordinaryCount},
	{name: "nproc", resource: rlimitNproc, ordinary: ordinaryCount},
}

func current(resource int) syscall.Rlimit {
	value := syscall.Rlimit{Cur: unlimited, Max: unlimited}
	_ = syscall.Getrlimit(resource, &value) // a limit that the system lacks restricts nothing
	return value
}

// Describe returns the restrictions that only a privileged process may lift, or "" if there are none.
func Describe() string {
	description := ""
	for _, l := range limits {
		if hard := current(l.resource).Max; hard < l.ordinary {
			description += l.name + "=" + strconv.FormatUint(hard, 10) + " "
		}
	}
	if nice := niceness(); nice > 0 {
		description += "nice=" + strconv.Itoa(nice) + " "
	}
	if runsOnlyWhenIdle() {
		description += "idle "
	}
	return description
}

// CanLift reports whether Lift would lift all that Describe names. Being root does not tell, as in a container.
// So it tries each, and puts it back.
func CanLift() bool {
	runtime.LockOSThread() // on Linux, each thread has its own niceness and policy
	defer runtime.UnlockOSThread()
	for _, l := range limits {
		was := current(l.resource)
		if was.Max >= l.ordinary {
			continue
		}
		if syscall.Setrlimit(l.resource, &syscall.Rlimit{Cur: was.Cur, Max: l.ordinary}) != nil {
			return false
		}
		_ = syscall.Setrlimit(l.resource, &was) // lowering is always allowed
	}
	if was := niceness(); was > 0 {
		if setNiceness(0) != nil {
			return false
		}
		_ = setNiceness(was) // raising is always allowed
	}
	return !runsOnlyWhenIdle() || canLeaveIdlePolicy()
}

// Lift lifts every restriction that it may, and leaves the others. Some belong to the calling thread alone,
// so the caller must lock its thread, and then execute a program from it.
func Lift() {
	for _, l := range limits {
		hard := current(l.resource).Max
		if hard < l.ordinary && setBoth(l.resource, l.ordinary) == nil {
			continue
		}
		_ = setBoth(l.resource, hard)
	}
	// The stack's soft limit is raised only so far, since it also decides how memory is laid out.
	const ordinaryStack = 8 << 20
	stack := current(syscall.RLIMIT_STACK)
	stack.Cur = min(max(stack.Cur, ordinaryStack), stack.Max)
	_ = syscall.Setrlimit(syscall.RLIMIT_STACK, &stack)
	_ = setNiceness(0)
	resetThread()
}

func setBoth(resource int, value uint64) error {
	return syscall.Setrlimit(resource, &syscall.Rlimit{Cur: value, Max: value})
}

func setNiceness(nice int) error { return syscall.Setpriority(syscall.PRIO_PROCESS, 0, nice) }
