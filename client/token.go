package client

import (
	"context"
	"log/slog"

	"google.golang.org/grpc/metadata"

	"github.com/frontd/frontd/internal/sys/endpoint"
)

// usesAddress reports whether the daemon is whichever process listens at an address.
func (c *Client) usesAddress() bool {
	return c.options.Dial == nil && c.options.Service == nil && !c.usesHome()
}

// withAdminToken returns the context for a call that may need the admin token. No other call carries it.
func (c *Client) withAdminToken(ctx context.Context) (context.Context, error) {
	if c.options.AdminTokenFile == "" || !c.usesAddress() {
		return ctx, nil
	}
	authorization, err := endpoint.Authorization(c.options.AdminTokenFile)
	if err != nil {
		return nil, &settingsError{err}
	}
	c.warnIfPlainText()
	return metadata.AppendToOutgoingContext(ctx, endpoint.AdminHeader, authorization), nil
}

// warnIfPlainText must be called before a token is sent. It warns once.
// Loopback is no exception, since any user of the machine can listen on a port that the daemon has left.
func (c *Client) warnIfPlainText() {
	c.plainTextWarning.Do(func() {
		address, err := endpoint.Parse(c.options.Daemon)
		if err == nil && address.IsPlainText() {
			c.warn("the token goes to " + c.options.Daemon + " in plain text; use unix:PATH or grpcs://HOST:PORT")
		}
	})
}

func (c *Client) warn(message string) {
	if c.options.Warn == nil {
		slog.Warn(message)
		return
	}
	c.options.Warn(message)
}
