package outfile

// SIGINT, SIGTERM or SIGHUP in the middle of a write would leave a temporary file behind. So before the first one is
// made, the process starts to catch those signals. It then removes the temporary files, and sends itself the signal
// again, so that its parent sees it die as it would have.
//
// Catching a signal starts two threads, which would show in the time of a relayed request. Ignoring one is a single
// system call. So a process that has only a short write left to do may ignore the signals instead, and exit when it is done.

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

var (
	// temporaries has the names of the temporary files that may exist, as its keys.
	temporaries sync.Map
	// cleaning is held for reading while temporary files are made or moved, and for writing while a signal removes them.
	cleaning sync.RWMutex

	guardMu sync.Mutex
	guarded bool // the signals are caught or ignored
)

func fatalSignals() []os.Signal { return []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} }

// IgnoreSignals has the process ignore SIGINT, SIGTERM and SIGHUP for good, which saves Write from catching them.
// It is for a process that is sure to exit within milliseconds.
func IgnoreSignals() {
	guardMu.Lock()
	defer guardMu.Unlock()
	guarded = true
	signal.Ignore(fatalSignals()...)
}

// catchSignals lasts until a signal comes.
func catchSignals() {
	guardMu.Lock()
	defer guardMu.Unlock()
	if guarded {
		return
	}
	guarded = true
	caught := make(chan os.Signal, 1)
	for _, s := range fatalSignals() {
		if !signal.Ignored(s) { // one that nohup ignores must stay ignored
			signal.Notify(caught, s)
		}
	}
	go cleanUpOnSignal(caught)
}

func cleanUpOnSignal(caught chan os.Signal) {
	s := <-caught
	cleaning.Lock()
	defer cleaning.Unlock()
	for name := range temporaries.Range {
		os.Remove(name.(string))
	}

	guardMu.Lock()
	defer guardMu.Unlock()
	guarded = false
	signal.Stop(caught)
	_ = syscall.Kill(os.Getpid(), s.(syscall.Signal)) // a process may always signal itself
	// The locks keep any write from going on until the process is dead. It lives only if other code catches the signal too.
	time.Sleep(time.Second)
}
