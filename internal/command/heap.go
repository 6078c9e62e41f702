package command

import (
	"os"
	"runtime/debug"
	"slices"
	"time"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/sys/hugepage"
)

// tuneHeap suits a single request, nearly all of whose memory is in use until the process exits. A daemon sets its own pace.
func tuneHeap(daemon string, args []string) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
	extend := func() { hugepage.Extend(256 << 20) }
	switch {
	case daemon != client.Off:
	case slices.ContainsFunc(args, isLargeFile):
		extend() // it is cheapest before the work begins
	default:
		time.AfterFunc(15*time.Millisecond, extend) // a small input is done by then
	}
}

func isLargeFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 1<<20
}
