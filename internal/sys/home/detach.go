package home

// A daemon outlives the client that starts it and serves others, so it must keep nothing of that client's.
//
// The client gives it a session, a working folder and standard streams of its own. The rest Go cannot change between fork
// and exec, and by the time that main runs, the runtime has copied it to several threads and has counted the CPUs.
// So the new process resets one thread and executes itself from that thread, which ends all the others.

import (
	"os"
	"os/signal"
	"runtime"
	"strconv"
	"syscall"

	"github.com/frontd/frontd/internal/sys/progname"
	"github.com/frontd/frontd/internal/sys/restriction"
)

// DetachedFlag tells `frontd serve --inherit` that Detach has been done.
const DetachedFlag = "detached"

// Detach starts this process again without what it has inherited, but for its claim. It returns only if it fails.
func (h *Home) Detach() error {
	runtime.LockOSThread()
	// Exec keeps an ignored signal ignored, but resets a handled one. The runtime handles all but these by itself.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP, syscall.SIGINT, syscall.SIGCONT, syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU)
	restriction.Lift()
	syscall.Umask(0o022)
	closeOnExecFrom(listenerFD + 1)
	args := append([]string{progname.Own}, os.Args[1:]...)
	args = append(args, "--"+DetachedFlag)
	return os.NewSyscallError("exec", syscall.Exec(h.executable, args, os.Environ()))
}

// closeOnExecFrom marks every descriptor from first up.
func closeOnExecFrom(first int) {
	folder := "/dev/fd"
	if runtime.GOOS == "linux" {
		folder = "/proc/self/fd"
	}
	open, err := os.ReadDir(folder)
	if err != nil { // as in a sandbox with no /proc
		for descriptor := first; descriptor < 1<<16; descriptor++ {
			syscall.CloseOnExec(descriptor)
		}
		return
	}
	for _, entry := range open {
		if descriptor, err := strconv.Atoi(entry.Name()); err == nil && descriptor >= first {
			syscall.CloseOnExec(descriptor)
		}
	}
}
