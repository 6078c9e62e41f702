package early

import (
	"os"

	"github.com/frontd/frontd/internal/command/relay"
)

func init() {
	if status, done := relay.Try(); done {
		os.Exit(status)
	}
	adviseHugePages()
}
