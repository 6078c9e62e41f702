package early

import (
	"os"

	"github.com/frontd/frontd/client/internal/relay"
)

func init() {
	if status, done := relay.Try(); done {
		os.Exit(status)
	}
	adviseHugePages()
}
