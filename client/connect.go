package client

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/internal/sys/endpoint"
	"github.com/frontd/frontd/internal/sys/home"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// usesHome reports whether the daemon, if there is one, is this user's own.
func (c *Client) usesHome() bool {
	return c.options.Dial == nil && (c.options.Daemon == Auto || c.options.Daemon == Off)
}

func (c *Client) home() (*home.Home, error) { return home.For(c.options.Home, c.options.Executable) }

// A link is a connection to a daemon. It is closed when the client and the last call on it have let go.
type link struct {
	connection    *grpc.ClientConn
	authorization string // or ""
	build         string // that the daemon must be of, or ""
	holders       int    // guarded by the client's lock
}

// A caller is the body of a call to the daemon. Build goes in its request.
type caller func(ctx context.Context, service frontdv1.FrontdServiceClient, build string) error

var errOff = errors.New("the daemon is off")

// useDaemon makes a call to the daemon, which it starts if need be.
func (c *Client) useDaemon(ctx context.Context, call caller) error {
	if c.options.Daemon == Off {
		return errOff
	}
	return c.withLink(ctx, true, call)
}

// askDaemon makes a call to a daemon that is running already.
func (c *Client) askDaemon(ctx context.Context, call caller) error {
	err := c.withLink(ctx, false, call)
	if status.Code(err) == codes.Unavailable && !Misconfigured(err) {
		return fmt.Errorf("%w: %s", ErrNoDaemon, status.Convert(err).Message())
	}
	return err
}

// withLink ends any stream that the call leaves open.
func (c *Client) withLink(ctx context.Context, start bool, call caller) (err error) {
	l, err := c.hold(ctx, start)
	if err != nil {
		return err
	}
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if l.release(); status.Code(err) == codes.Unavailable && c.link == l {
			c.retire() // so that the next call looks for a daemon afresh
		}
	}()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if l.authorization != "" {
		ctx = metadata.AppendToOutgoingContext(ctx, "authorization", l.authorization)
	}
	return call(ctx, frontdv1.NewFrontdServiceClient(l.connection), l.build)
}

func (c *Client) hold(ctx context.Context, start bool) (l *link, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	// A connection goes idle when its daemon begins to exit, and only a new one can start another.
	if c.link != nil && c.link.connection.GetState() == connectivity.Idle {
		c.retire()
	}
	if c.link == nil {
		if c.link, err = c.connect(ctx, start); err != nil {
			return nil, err
		}
	}
	c.link.holders++
	return c.link, nil
}

// retire and release are called with the lock held.
func (c *Client) retire() {
	if c.link != nil {
		c.link.release()
		c.link = nil
	}
}

func (l *link) release() {
	if l.holders--; l.holders == 0 {
		_ = l.connection.Close() // it fails only if it is closed already
	}
}

func (c *Client) connect(ctx context.Context, start bool) (l *link, err error) {
	const window = 4 << 20
	options := []grpc.DialOption{
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
		grpc.WithStaticStreamWindowSize(window),
		grpc.WithStaticConnWindowSize(4 * window),
		grpc.WithReadBufferSize(256 << 10),
		grpc.WithDisableRetry(),
		// These two notice a daemon that has stalled, before a request and during one.
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: backoff.DefaultConfig, MinConnectTimeout: 3 * time.Second}),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: 10 * time.Second}),
	}
	l = &link{holders: 1}
	address, dial := endpoint.Endpoint{Target: "passthrough:///frontd"}, c.options.Dial
	switch {
	case c.usesHome():
		dial, err = c.dialHome(ctx, start)
	case dial == nil:
		address, err = c.prepare(l)
	}
	if err != nil {
		return nil, err
	}
	if dial != nil {
		options = append(options, grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return dial(ctx) }))
	}
	if l.connection, err = address.Connect(c.options.TLS, options...); err != nil {
		return nil, &settingsError{err}
	}
	l.connection.Connect()
	return l, nil
}

// prepare readies a link to the daemon at an address.
func (c *Client) prepare(l *link) (address endpoint.Endpoint, err error) {
	address, err = endpoint.Parse(c.options.Daemon)
	if err == nil && c.options.TokenFile != "" {
		l.authorization, err = endpoint.Authorization(c.options.TokenFile)
	}
	if err != nil {
		return address, &settingsError{err}
	}
	if c.options.SameBuild {
		l.build, err = c.build()
	}
	return address, err
}

// dialHome reaches this user's daemon, and returns a dialer that hands gRPC that socket first.
func (c *Client) dialHome(ctx context.Context, start bool) (func(context.Context) (net.Conn, error), error) {
	h, err := c.home()
	if err != nil {
		return nil, err
	}
	socket, err := h.Dial(ctx)
	if err != nil && !start {
		return nil, ErrNoDaemon
	}
	if err != nil {
		if socket, err = h.Start(ctx); err != nil {
			return nil, err
		}
	}
	first := make(chan net.Conn, 1)
	first <- socket
	return func(ctx context.Context) (net.Conn, error) {
		select {
		case socket := <-first:
			return socket, nil
		default:
			return h.Dial(ctx)
		}
	}, nil
}
