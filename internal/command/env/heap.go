package env

import (
	"os"
	"runtime/debug"
	"slices"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/sys/hugepage"
)

// TuneHeap suits the heap to a process that runs one command line, given the value of FRONTD_DAEMON.
// Nearly all of a request's memory is in use until the process exits, so collecting it often would be a waste.
func TuneHeap(daemon string, args []string) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
	if daemon != client.Off {
		return
	}
	// The work is done in this process. Huge pages speed a large input up, and are cheapest before
	// the work begins. A small input is done before the timer fires, and never pays for them.
	useHugePages := func() {
		// Extend ends with a collection, so those that its reservation would set off are a waste.
		defer debug.SetGCPercent(debug.SetGCPercent(-1))
		hugepage.Extend(256 << 20)
	}
	if slices.ContainsFunc(args, isLargeFile) {
		useHugePages()
	} else {
		time.AfterFunc(15*time.Millisecond, useHugePages)
	}
}

func isLargeFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 1<<20
}
