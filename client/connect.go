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
	"github.com/frontd/frontd/internal/sys/settings"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// usesHome reports whether the daemon, if there is one, is this user's own.
func (c *Client) usesHome() bool {
	if c.options.Dial != nil || c.options.Service != nil {
		return false
	}
	return c.options.Daemon == Auto || c.options.Daemon == Off
}

func (c *Client) home() (*home.Home, error) { return home.For(c.options.Home, c.options.Executable) }

// A connection leads to a daemon. The client may replace it while calls are still using it, so it counts its users.
type connection struct {
	grpc          *grpc.ClientConn
	authorization string // or ""
	build         string // that the daemon must be of, or ""
	users         int    // the calls, and the client while this is its current one; guarded by the client's lock
}

// A daemonCall is the body of a call to the daemon. Build goes in its request.
type daemonCall func(ctx context.Context, service frontdv1.FrontdServiceClient, build string) error

// A startPolicy says what to do if this user's daemon is not running.
type startPolicy bool

const (
	ifRunning     startPolicy = false
	startIfNeeded startPolicy = true
)

var errOff = errors.New("the daemon is off")

// callDaemon makes a call to the daemon, which it starts if need be.
func (c *Client) callDaemon(ctx context.Context, call daemonCall) error {
	if c.options.Daemon == Off && c.options.Service == nil {
		return errOff
	}
	return c.withConnection(ctx, startIfNeeded, call)
}

// callRunningDaemon makes a call to a daemon that is running already.
func (c *Client) callRunningDaemon(ctx context.Context, call daemonCall) error {
	err := c.withConnection(ctx, ifRunning, call)
	if status.Code(err) == codes.Unavailable && !Misconfigured(err) {
		return fmt.Errorf("%w: %s", ErrNoDaemon, status.Convert(err).Message())
	}
	return err
}

// withConnection ends any stream that the call leaves open.
func (c *Client) withConnection(ctx context.Context, policy startPolicy, call daemonCall) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if c.options.Service != nil {
		return call(ctx, c.options.Service, "")
	}
	conn, err := c.acquire(ctx, policy)
	if err != nil {
		return err
	}
	defer func() { c.release(conn, err) }()
	if conn.authorization != "" {
		ctx = metadata.AppendToOutgoingContext(ctx, "authorization", conn.authorization)
	}
	return call(ctx, servicesOn(conn.grpc), conn.build)
}

func (c *Client) acquire(ctx context.Context, policy startPolicy) (*connection, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	// A connection goes idle when its daemon begins to exit, and only a new one can start another.
	if c.current != nil && c.current.grpc.GetState() == connectivity.Idle {
		c.disconnect()
	}
	if c.current == nil {
		conn, err := c.connect(ctx, policy)
		if err != nil {
			return nil, err
		}
		c.current = conn
	}
	c.current.users++
	return c.current, nil
}

// release ends a call's use of a connection. If the call did not reach the daemon, the next one looks for a daemon afresh.
func (c *Client) release(conn *connection, callErr error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	conn.removeUser()
	if status.Code(callErr) == codes.Unavailable && c.current == conn {
		c.disconnect()
	}
}

// disconnect is called with the lock held.
func (c *Client) disconnect() {
	if c.current != nil {
		c.current.removeUser()
		c.current = nil
	}
}

func (conn *connection) removeUser() {
	conn.users--
	if conn.users == 0 {
		_ = conn.grpc.Close() // it fails only if it is closed already
	}
}

func dialOptions() []grpc.DialOption {
	const window = 4 << 20
	return []grpc.DialOption{
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
		grpc.WithStaticStreamWindowSize(window),
		grpc.WithStaticConnWindowSize(4 * window),
		grpc.WithReadBufferSize(256 << 10),
		grpc.WithDisableRetry(),
		// These two notice a daemon that has stalled, before a request and during one.
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: backoff.DefaultConfig, MinConnectTimeout: 3 * time.Second}),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: 10 * time.Second}),
	}
}

func (c *Client) connect(ctx context.Context, policy startPolicy) (conn *connection, err error) {
	conn = &connection{users: 1}
	address := endpoint.Endpoint{Target: "passthrough:///frontd"} // any name will do with a dialer
	dial := c.options.Dial
	switch {
	case c.usesHome():
		dial, err = c.dialHome(ctx, policy)
	case dial == nil:
		address, err = c.useAddress(conn)
	}
	if err != nil {
		return nil, err
	}
	options := dialOptions()
	if dial != nil {
		dialer := func(ctx context.Context, _ string) (net.Conn, error) { return dial(ctx) }
		options = append(options, grpc.WithContextDialer(dialer))
	}
	if conn.grpc, err = address.Connect(c.options.TLS, options...); err != nil {
		return nil, &settingsError{fmt.Errorf("FRONTD_TLS_CA, FRONTD_TLS_CERT or FRONTD_TLS_KEY: %w", err)}
	}
	conn.grpc.Connect()
	return conn, nil
}

// useAddress returns the daemon's address, and gives the connection what the calls to such a daemon must carry.
func (c *Client) useAddress(conn *connection) (address endpoint.Endpoint, err error) {
	if address, err = endpoint.Parse(c.options.Daemon); err != nil {
		return address, &settingsError{fmt.Errorf("FRONTD_DAEMON: %w", err)}
	}
	if c.options.TokenFile != "" {
		if conn.authorization, err = endpoint.Authorization(c.options.TokenFile); err != nil {
			return address, &settingsError{fmt.Errorf("FRONTD_TOKEN_FILE: %w", err)}
		}
		c.warnIfPlainText()
	}
	if c.options.SameBuild {
		conn.build, err = c.build()
	}
	return address, err
}

// dialHome reaches this user's daemon, and returns a dialer that hands gRPC that socket first.
func (c *Client) dialHome(ctx context.Context, policy startPolicy) (func(context.Context) (net.Conn, error), error) {
	h, err := c.home()
	if err != nil {
		return nil, err
	}
	socket, err := h.Dial(ctx)
	if err != nil && policy == ifRunning {
		return nil, ErrNoDaemon
	}
	if err != nil {
		if socket, err = start(ctx, h); err != nil {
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

// start starts this user's daemon, unless the settings or the home would doom it.
func start(ctx context.Context, h *home.Home) (net.Conn, error) {
	launch, err := settings.ForLaunch()
	if err != nil {
		return nil, &settingsError{err}
	}
	socket, err := h.Start(ctx, launch)
	if _, unusable := errors.AsType[*home.UnusableError](err); unusable {
		return nil, &settingsError{err}
	}
	return socket, err
}
