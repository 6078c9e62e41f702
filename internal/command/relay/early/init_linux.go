package early

import (
	"os"

	"github.com/frontd/frontd/internal/sys/hugepage/heapstart"
)

func init() {
	if status, done := Try(); done {
		os.Exit(status)
	}
	// This is the first moment at which the process is known to go on and initialise.
	heapstart.Advise()
}
