package worker

import (
	"context"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/embedded"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/sys/settings"
)

// connect returns the worker's client for a value of FRONTD_DAEMON, and a function that stops any daemon in this process.
func connect(ctx context.Context, process *env.Env, daemon string, s *settings.Settings) (c *client.Client, stop func() error, err error) {
	if daemon == env.Embedded {
		options, err := embedded.Options(process, s)
		if err != nil {
			return nil, nil, err
		}
		own, err := embedded.Start(ctx, process.Daemon, options)
		if err != nil {
			return nil, nil, err
		}
		c = client.New(client.Options{Daemon: daemon, Dial: own.Listener.DialContext, Fallback: own.Verbs})
		return c, own.Stop, nil
	}

	fallback := embedded.NewFallback(ctx, process, s)
	options := clientOptions(process, daemon)
	options.Fallback = fallback
	return client.New(options), fallback.Close, nil
}
