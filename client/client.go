// Package client calls a frontd daemon on local files.
//
// It reads the inputs, finds their includes, sends only the content that the
// daemon lacks, and starts this user's daemon if need be.
package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// The values of Options.Daemon that are not addresses.
const (
	Auto = "auto" // this user's daemon, which is started if need be
	Off  = "off"  // no daemon: only Options.Fallback
)

// Options configure a Client. The zero Options use the environment and the frontd on PATH.
type Options struct {
	// Daemon is Auto, Off or a gRPC address. The default is $FRONTD_DAEMON, or else Auto.
	Daemon string
	// Home is the folder for the socket and the log. The default is $FRONTD_HOME, or else one in the user's cache folder.
	Home string
	// Executable is the frontd binary whose daemon Auto means.
	Executable string
	// Fallback, if set, does the work when the daemon cannot be reached or dies. See daemon.Daemon.InProcess.
	Fallback frontdv1.FrontdServiceClient
}

// A Client is safe for concurrent use.
type Client struct {
	options Options

	mu         sync.Mutex
	connection *grpc.ClientConn
}

// New returns a client. It connects when it is first used.
func New(options Options) *Client {
	options.Daemon = cmp.Or(options.Daemon, os.Getenv("FRONTD_DAEMON"), Auto)
	options.Executable = cmp.Or(options.Executable, "frontd")
	return &Client{options: options}
}

// Close ends the connection. The daemon stays.
func (c *Client) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.connection == nil {
		return nil
	}
	connection := c.connection
	c.connection = nil
	return connection.Close()
}

// Parse returns the syntax of one file. FORMAT_UNSPECIFIED gives a result to Decode.
func (c *Client) Parse(ctx context.Context, request *Request, format frontdv1.Format) (*Result, error) {
	return c.call(ctx, frontdv1.FrontdServiceClient.Parse, request, &frontdv1.Request{Format: format})
}

// Expand returns what the files mean. FORMAT_UNSPECIFIED gives a result to Decode.
func (c *Client) Expand(ctx context.Context, request *Request, format frontdv1.Format) (*Result, error) {
	return c.call(ctx, frontdv1.FrontdServiceClient.Expand, request, &frontdv1.Request{Format: format})
}

// Compile runs a backend, such as "json", on the files.
func (c *Client) Compile(ctx context.Context, request *Request, emit string) (*Result, error) {
	packed, err := request.packWithFiles(request.BackendOptions)
	if err != nil {
		return nil, err
	}
	result, err := c.call(ctx, frontdv1.FrontdServiceClient.Compile, request, &frontdv1.Request{Emit: emit, BackendOptions: packed})
	if err != nil || !result.needsAssembler {
		return result, err
	}
	return assemble(ctx, request.Inputs[0], result)
}

// Query answers a question about the files. Selectors is the language's message for it, such as *frontdv1.RtlilSelectors, or nil.
func (c *Client) Query(ctx context.Context, request *Request, selectors proto.Message, format frontdv1.Format) (*Result, error) {
	packed, err := request.packWithFiles(selectors)
	if err != nil {
		return nil, err
	}
	return c.call(ctx, frontdv1.FrontdServiceClient.Query, request, &frontdv1.Request{Selectors: packed, Format: format})
}

func (c *Client) call(ctx context.Context, verb method, request *Request, opening *frontdv1.Request) (*Result, error) {
	// Both attempts see the same bytes, and standard input is read only once.
	x, err := newExchange(verb, request, opening)
	if err != nil {
		return nil, err
	}
	result, why := c.callDaemon(ctx, x)
	if why == nil || c.options.Fallback == nil || ctx.Err() != nil || status.Code(why) == codes.InvalidArgument {
		return result, why
	}
	if result, err = x.run(ctx, c.options.Fallback, inline); err != nil {
		return nil, err
	}
	result.InProcess = why
	return result, nil
}

func (c *Client) callDaemon(ctx context.Context, x *exchange) (result *Result, err error) {
	err = c.withDaemon(ctx, func(ctx context.Context, service frontdv1.FrontdServiceClient) (err error) {
		result, err = x.run(ctx, service, byDigest)
		return err
	})
	return result, err
}

var errOff = errors.New("the daemon is off")

// withDaemon makes a call to the daemon, which it starts if need be. It ends any stream that the call leaves open.
func (c *Client) withDaemon(ctx context.Context, call func(context.Context, frontdv1.FrontdServiceClient) error) error {
	if c.options.Daemon == Off {
		return errOff
	}
	connection, err := c.connect(ctx, true)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if err = call(ctx, frontdv1.NewFrontdServiceClient(connection)); status.Code(err) == codes.Unavailable {
		c.forget(connection)
	}
	return err
}

// ErrNoDaemon is what Status and Stop return if no daemon answers.
var ErrNoDaemon = errors.New("no daemon is running")

// Status describes the daemon. It starts none.
func (c *Client) Status(ctx context.Context) (*frontdv1.StatusResponse, error) {
	connection, err := c.connect(ctx, false)
	if err != nil {
		return nil, err
	}
	response, err := frontdv1.NewFrontdServiceClient(connection).Status(ctx, &frontdv1.StatusRequest{})
	return response, c.explain(connection, err)
}

// Stop tells the daemon to exit. If it is this user's own, Stop waits until it has.
func (c *Client) Stop(ctx context.Context) error {
	connection, err := c.connect(ctx, false)
	if err != nil {
		return err
	}
	if _, err = frontdv1.NewFrontdServiceClient(connection).Stop(ctx, &frontdv1.StopRequest{}); err != nil {
		return c.explain(connection, err)
	}
	c.forget(connection)
	if c.hasAddress() {
		return nil
	}
	h, err := c.home()
	if err != nil {
		return err
	}
	return h.AwaitExit(ctx)
}

func (c *Client) explain(connection *grpc.ClientConn, err error) error {
	if status.Code(err) != codes.Unavailable {
		return err
	}
	c.forget(connection)
	return fmt.Errorf("%w: %s", ErrNoDaemon, status.Convert(err).Message())
}
