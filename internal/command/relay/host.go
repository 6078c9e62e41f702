package relay

// This file completes the caller as an env.Host, so that the daemon can replay a tool's result for it.

import (
	"strings"

	"github.com/frontd/frontd/internal/command/relay/wire"
	"github.com/frontd/frontd/internal/sys/stamp"
)

func (c *caller) Getenv(name string) string {
	for _, setting := range c.Environment {
		if before, value, _ := strings.Cut(setting, "="); before == name {
			return value
		}
	}
	return ""
}

func (c *caller) Getwd() string { return c.Dir }

// Stamps hangs up if it cannot tell, so that no result rests on that.
func (c *caller) Stamps(paths []string) []stamp.Stamp {
	if len(paths) == 0 {
		return nil
	}
	c.opening.Lock()
	defer c.opening.Unlock()
	r := c.ask(&wire.Order{Kind: wire.Stat, Paths: paths})
	closeAll(r.descriptors)
	if len(r.Stamps) != len(paths) {
		c.hangUp()
		return make([]stamp.Stamp, len(paths))
	}
	return r.Stamps
}
