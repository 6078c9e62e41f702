package outfile

// SIGINT, SIGTERM or SIGHUP in the middle of a write would leave a temporary file behind. So before the first one is
// made, the process starts to catch those signals. It then removes the temporary files, and sends itself the signal
// again, so that its parent sees it die as it would have.
//
// Catching a signal starts two threads, which would show in the time of a warm request. Ignoring one is a single
// system call. So a process that has only a short write left to do ignores the signals during it instead. See WriteAtEnd.

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

var (
	// temporariesMu is held while temporary files are made, moved or removed, so that a signal misses none.
	temporariesMu sync.Mutex
	temporaries   map[string]bool // nil until there is one, since a relayed process pays for every initialisation

	catchingMu sync.Mutex
	catching   bool
)

var fatalSignals = [...]syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}

// createRemovedOnSignal makes a temporary file that a signal will not leave behind.
func createRemovedOnSignal(name string) (*os.File, error) {
	catchSignals()
	temporariesMu.Lock()
	defer temporariesMu.Unlock()
	f, err := create(name)
	if err != nil {
		return nil, err
	}
	if temporaries == nil {
		temporaries = map[string]bool{}
	}
	temporaries[name] = true
	return f, nil
}

// catchSignals lasts until a signal comes.
func catchSignals() {
	catchingMu.Lock()
	defer catchingMu.Unlock()
	if catching {
		return
	}
	catching = true
	caught := make(chan os.Signal, 1)
	for _, s := range fatalSignals {
		if !signal.Ignored(s) { // one that nohup ignores must stay ignored
			signal.Notify(caught, s)
		}
	}
	go cleanUpOnSignal(caught)
}

func cleanUpOnSignal(caught chan os.Signal) {
	s := <-caught
	temporariesMu.Lock()
	defer temporariesMu.Unlock()
	for name := range temporaries {
		os.Remove(name)
	}

	catchingMu.Lock()
	defer catchingMu.Unlock()
	catching = false
	signal.Stop(caught)
	_ = syscall.Kill(os.Getpid(), s.(syscall.Signal)) // a process may always signal itself
	// The locks keep any write from going on until the process is dead. It lives only if other code catches the signal too.
	time.Sleep(time.Second)
}
