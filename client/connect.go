package client

import (
	"context"
	"math"
	"net"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"

	"github.com/frontd/frontd/client/internal/home"
)

func (c *Client) hasAddress() bool { return c.options.Daemon != Auto && c.options.Daemon != Off }

func (c *Client) home() (*home.Home, error) { return home.For(c.options.Home, c.options.Executable) }

// connect returns the connection to the daemon. Start says whether this user's daemon may be started for it.
func (c *Client) connect(ctx context.Context, start bool) (*grpc.ClientConn, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.connection != nil {
		// A connection goes idle when its daemon exits, and only a new one can start another.
		if c.connection.GetState() != connectivity.Idle {
			return c.connection, nil
		}
		c.retire()
	}

	const window = 4 << 20
	target, options := c.options.Daemon, []grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
		grpc.WithStaticStreamWindowSize(window),
		grpc.WithStaticConnWindowSize(4 * window),
		grpc.WithReadBufferSize(256 << 10),
		grpc.WithDisableRetry(),
		// These two notice a daemon that has stalled, before a request and during one.
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: backoff.DefaultConfig, MinConnectTimeout: 3 * time.Second}),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: 10 * time.Second}),
	}
	if !c.hasAddress() {
		dialer, err := c.dialHome(ctx, start)
		if err != nil {
			return nil, err
		}
		target, options = "passthrough:///frontd", append(options, grpc.WithContextDialer(dialer))
	}
	connection, err := grpc.NewClient(target, options...)
	if err != nil {
		return nil, err
	}
	connection.Connect()
	c.connection = connection
	return connection, nil
}

// dialHome reaches this user's daemon, and returns a dialer that hands gRPC that socket first.
func (c *Client) dialHome(ctx context.Context, start bool) (func(context.Context, string) (net.Conn, error), error) {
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
	return func(ctx context.Context, _ string) (net.Conn, error) {
		select {
		case socket := <-first:
			return socket, nil
		default:
			return h.Dial(ctx)
		}
	}, nil
}

// forget drops a connection whose daemon has gone, so that the next request looks for one afresh.
func (c *Client) forget(connection *grpc.ClientConn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.connection == connection {
		c.retire()
	}
}

// retire is called with the lock held. A request that is still on the connection goes to the fallback.
func (c *Client) retire() {
	_ = c.connection.Close() // it fails only if it is closed already
	c.connection = nil
}
